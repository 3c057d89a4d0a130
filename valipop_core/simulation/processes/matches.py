"""Which man may be a woman's new partner, and what a match does to the two.

He must be alive and in the country from the conception to the birth, and no close kin. He has been single since the
conception, or for an adulterous birth lives with another woman.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import kernel_part, shared_kernel_part
from valipop_core.simulation.processes.forbidden_degrees import may_partner


class Search(NamedTuple):
    """Women who each seek a man aged from `low` to `high` on a day, who has been single for `days_alone`."""

    woman: Array
    age: Array
    day: Array
    adulterous: Array
    low: Array
    high: Array
    days_alone: int
    cousins_may: bool


@shared_kernel_part
def is_a_match(people: Array, couples: Array, search: Search, i: int, man: int) -> bool:
    """For the woman at that place in the search."""
    return (
        _is_available(people[man], couples, search.day[i], search.days_alone, search.adulterous[i])
        and search.low[i] <= age_on(people[man].birth, search.day[i]) <= search.high[i]
        and may_partner(people, couples, man, search.woman[i], search.cousins_may)
    )


@kernel_part
def _is_available(man: np.record, couples: Array, day: int, gestation: int, adulterous: bool) -> bool:
    if min(man.death, man.departure) <= day or max(man.arrival, man.birth) > day - gestation:
        return False
    if adulterous:
        return bool(man.single_from > day and man.partnership != NOBODY and couples[man.partnership].start < day)
    return bool(man.single_from <= day - gestation)


@kernel_part
def make_match(people: Array, couples: Array, search: Search, i: int, man_id: int, new: int) -> None:
    """`new` is the id of their partnership."""
    woman_id, day, adulterous = search.woman[i], search.day[i], search.adulterous[i]
    couple, man, woman = couples[new], people[man_id], people[woman_id]
    couple.man, couple.woman, couple.start, couple.adulterous = man_id, woman_id, day, adulterous
    couple.his_previous, couple.her_previous = man.latest, woman.latest
    man.latest = woman.latest = new
    if adulterous:
        couples[man.partnership].together_until = max(couples[man.partnership].together_until, day)
        # A day's grace, because an immigrant's copy of this partnership lasts a day.
        woman.partnership, woman.single_from = NOBODY, day + 1
    else:
        couple.wedding_from = max(man.single_from, woman.single_from, woman.last_birth, man.arrival, woman.arrival) + 1
        man.partnership = woman.partnership = new
        man.single_from, woman.single_from = woman.death, man.death
