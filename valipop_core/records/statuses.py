"""Marital status in the registers: B or S for a single man or woman, M married, R remarried, W widowed, D divorced.

Without customs, any couple who keep a household count as married, as in the Java program. With them, only a wedding
counts, and someone who has separated may die as still married.
"""

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.records.histories import Histories
from valipop_core.records.register import Register
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import When, words


def status_at_death(person: Person) -> pa.Array:
    unions = _unions(person.register)
    latest = Couple(person.register, unions.last(person.ids))
    widowed = person.partner_in(latest).died.days < person.died.days
    divorced = latest.separation.known & states_divorce(person, person.died)
    return _status(person, latest, divorced, widowed, remarried=unions.count(person.ids) > 1)


def status_before(person: Person, couple: Couple) -> pa.Array:
    previous = Couple(person.register, _unions(person.register).before(person.ids, couple.ids))
    # A wedding needs the earlier partnership to be over, so if they did not separate, one died.
    return _status(person, previous, previous.separation.known, widowed=True, remarried=False)


def states_divorce(person: Person, when: When) -> Array | bool:
    customs = person.register.customs
    return not customs or customs.holds("divorce_stated", person.keys, when.days)


def _unions(register: Register) -> Histories:
    return register.marriages if register.customs else register.households


def _status(
    person: Person, latest: Couple, divorced: Array, widowed: Array | bool, remarried: Array | bool
) -> pa.Array:
    single = latest.ids == NOBODY
    cases = np.broadcast_arrays(single & person.male, single, divorced, widowed, remarried, True)
    return words(("B", "S", "D", "W", "R", "M"), np.argmax(cases, axis=0))
