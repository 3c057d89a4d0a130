"""By which names a record calls someone, under customs.

A birth gives all the child's forenames. Elsewhere a middle name is written whole, as an initial or not at all, afresh
on each record. The few who go by their middle name have only that, except in their own entries in the registers.

A woman takes her latest husband's surname, and keeps it as a widow or after they part.
"""

from enum import Enum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.randomness import mix
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import When, joined, text, with_cells


class Naming(Enum):
    """Where a name stands, with the customs that say how often a middle name is written there, and as an initial."""

    BIRTH = None
    OWN_ENTRY = "own_middle_names", "register_initials"
    RELATIVE = "relatives_middle_names", "register_initials"
    CENSUS = "census_middle_names", "census_initials"


def forenames(person: Person, when: When, naming: Naming) -> pa.Array:
    """All that are written, with a space between."""
    customs, labels = person.register.customs, person.register.labels
    if not customs:
        return person.forename
    rows = np.flatnonzero(labels["middle_names"].codes.take(person.ids) != NOBODY)
    some, days = Person(person.register, person.ids[rows]), when.days[rows]
    first, middle = text(some.forename), text(labels["middle_names"].take(some.ids))
    if naming.value is None:
        return with_cells(person.forename, rows, joined(first, middle, separator=" "))
    draws = mix(some.keys, days.astype(np.uint64))
    is_written, is_initial = (customs.holds(key, draws, days) for key in naming.value)
    short = pc.if_else(is_initial, pc.utf8_slice_codeunits(middle, 0, 1), middle)
    written = pc.if_else(is_written, joined(first, short, separator=" "), first)
    if naming != Naming.OWN_ENTRY:
        written = pc.if_else(customs.holds("known_by_middle_name", some.keys, some.born.days), middle, written)
    return with_cells(person.forename, rows, written)


def married_namesakes(person: Person, latest_marriage: Couple) -> Array:
    """Whose surname of birth each one bears: a woman's husband, or else they themselves."""
    return np.where(latest_marriage.ids == NOBODY, person.ids, latest_marriage.man.ids)


def surname_in_registers(person: Person, when: When) -> pa.Array:
    """Without customs, a register gives a woman no other surname than that of her birth."""
    if not (customs := person.register.customs):
        return person.surname
    namesakes = married_namesakes(person, person.marriage_by(when))
    is_married_name = customs.holds("married_names", person.keys, when.days)
    return Person(person.register, np.where(is_married_name, namesakes, person.ids)).surname
