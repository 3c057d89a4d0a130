"""Where people first live, and where couples set up home.

A child is born in its mother's parish. Founders and immigrants settle among the parishes of their location, or else
among all, by the parishes' shares, and a family settles together. A couple lives in his parish or in hers from their
wedding, or from their first birth if that comes sooner.
"""

from typing import Any

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.machinery.whereabouts import Country, entry_of, list_child, parish_on, relocate
from valipop_core.simulation.processes.parties import party_of

_IN_HIS_PARISH = 0.7
"""Of the couples from two parishes. Registers say where a bride came from and not where she went, so it is a guess."""
_AMPLE_PARTY = 64


def place_newcomers(state: State, step: Step) -> None:
    """Gives a parish to all who have been added since it was last called."""
    if state.whereabouts and step.land:
        new = state.whereabouts.add_newcomers()
        people = state.people.data[new]
        drawn = step.land.locations.drawn(people["location"], luck(people["key"], step.salt("parish")))
        with state.whereabouts.changing(0) as country:
            _place(country, new.start, drawn)


@kernel
def _place(country: Country, first: int, drawn: Array) -> None:
    """Women and single men come first, then the men who come with a partner, and then the children."""
    people = country.people
    for turn in range(3):
        for new in range(first, first + len(drawn)):
            person, own = people[new], country.lives[new]
            mother, father = _resident(people, person.mother), _resident(people, person.father)
            has_partner = person.male and person.partnership != NOBODY
            partner = _resident(people, country.couples[person.partnership].woman if has_partner else NOBODY)
            follows = mother if mother != NOBODY else father if father != NOBODY else partner
            if person.resident and turn == (follows != NOBODY) + (follows != partner):
                parish = drawn[new - first] if turn == 0 else parish_on(country, follows, entry_of(country, new))
                own.parish = own.first_parish = parish
                if turn == 2:
                    list_child(
                        country.lives, new, mother, NOBODY if country.couples[person.family].adulterous else father
                    )


@kernel_part
def _resident(people: Array, person: Any) -> int:
    return int(person) if person != NOBODY and people[person].resident else NOBODY


def set_up_homes(state: State, step: Step, partnerships: Array) -> None:
    """For couples who have just been formed, and whose weddings have been dated."""
    if state.whereabouts:
        with state.whereabouts.changing(_AMPLE_PARTY * (len(partnerships) + 10)) as country:
            _set_up_homes(country, partnerships.astype(np.int32), step.salt("whose parish"))


@kernel
def _set_up_homes(country: Country, partnerships: Array, salt: np.uint64) -> None:
    for partnership in partnerships:
        couple = country.couples[partnership]
        day = min(couple.start, couple.wedding)
        stays = couple.man if luck(country.people[couple.woman].key, salt) < _IN_HIS_PARISH else couple.woman
        parish = parish_on(country, stays, day - 1)
        for partner in (couple.man, couple.woman):
            for member in party_of(country, partner, NOBODY, day):
                relocate(country, member, day, parish)
