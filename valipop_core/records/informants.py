"""What those who come to register know, and are willing to say, under customs.

The father of a child born outside marriage is seldom named at its birth, and more often on its own wedding or death.

Whoever registers a death knows less about the parents of the old, and of those who were born far away. Some name
neither parent, and as many again do not know the mother's maiden surname.

A date from years ago, such as that of the parents' wedding, may be out by some days, a month or a year or two.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, calendar_parts
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.records.subjects import Person
from valipop_core.records.values import When

_GROWN, _OLD = 15, 80
"""A child's parents are never forgotten. From the first age the share grows evenly, to the profile's at the second."""
_FAR_KM = 30
_YEAR = 12
# The equally likely ways to misremember a date, in months and days. They are assumed.
_MONTHS_OUT = np.array([*(-_YEAR, _YEAR) * 4, -2 * _YEAR, 2 * _YEAR, -1, 1, -1, 1, *(0,) * 6])
_DAYS_OUT = np.array([*(0,) * 14, -1, 1, -2, 2, -7, 7])


class Forgotten(NamedTuple):
    parents: Array
    maiden_name: Array


def named_father(child: Person, when: When, custom: str) -> Person:
    """A father who has wed the mother by then is always named, and so is one whose surname the child was given."""
    register, father = child.register, child.father
    if not register.customs:
        return father
    unwed = register.population.born_outside_marriage[child.ids] & (child.parents.wedding.days > when.days)
    own, his, hers = (register.labels["surname"].codes.take(one.ids) for one in (child, father, child.mother))
    return father.unless(
        unwed & ((own != his) | (own == hers)) & ~register.customs.holds(custom, child.keys, when.days)
    )


def forgotten_at_death(deceased: Person) -> Forgotten:
    if not (customs := deceased.register.customs):
        return Forgotten(*np.zeros((2, len(deceased.ids)), bool))
    days = deceased.died.days
    years_grown = np.maximum((days - deceased.born.days) / DAYS_PER_YEAR - _GROWN, 0)
    by_age = np.minimum(customs.share("parents_forgotten", days) * years_grown / (_OLD - _GROWN), 1)
    by_distance = customs.share("parents_forgotten_far_away", days) * ((years_grown > 0) & _dies_far_away(deceased))
    share, draws = 1 - (1 - by_age) * (1 - by_distance), luck(deceased.keys, stream(0, "what an informant knows"))
    return Forgotten(draws < share, draws < 2 * share)


def _dies_far_away(deceased: Person) -> Array:
    register, people = deceased.register, deceased.register.population.people
    first, last = (
        register.street_points[deceased.street_on(when).fill_null(NOBODY).to_numpy()]
        for when in (When(people.entry[deceased.ids]), deceased.died)
    )
    return np.asarray(people.immigrant[deceased.ids] | (np.linalg.norm(first - last, axis=1) > _FAR_KM))


def remembered(past: When, subject: Person, now: When) -> When:
    """As it is told on the subject's record of that day. It is still in the past."""
    if not (customs := subject.register.customs):
        return past
    draws = mix(subject.keys, now.days.astype(np.uint64))
    rows = np.flatnonzero(past.known & customs.holds("misremembered_dates", draws, now.days))
    way = (luck(draws[rows], stream(0, "how a date is misremembered")) * len(_DAYS_OUT)).astype(int)
    later, earlier = (_shifted(past.days[rows], sign * _MONTHS_OUT[way], sign * _DAYS_OUT[way]) for sign in (1, -1))
    days = past.days.copy()
    days[rows] = np.where(later < now.days[rows], later, earlier)
    return When(days)


def _shifted(days: Array, months: Array, more_days: Array) -> Array:
    firsts = (days.astype("datetime64[D]").astype("datetime64[M]") + months).astype("datetime64[D]").astype(int)
    return np.asarray(firsts + calendar_parts(days)[2] - 1 + more_days)
