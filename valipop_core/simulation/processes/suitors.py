"""Finds a man of a given age for a woman, by asking men at random until one may be her partner.

He must be alive and in the country from the conception to the birth, and no close kin. He has been single since the
conception, or for an adulterous birth lives with another woman.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities
from valipop_core.simulation.processes.forbidden_degrees import may_partner

_MOST_ASKED = 500


class _Men(NamedTuple):
    """Their columns of the roster, and a weight for each age of a woman and of a man."""

    id: Array
    at_least: Array
    weights: Array


class _Search(NamedTuple):
    """Women who each seek a man aged from `low` to `high` on a day, who has been single for `days_alone`."""

    woman: Array
    age: Array
    day: Array
    adulterous: Array
    low: Array
    high: Array
    days_alone: int


class Suitors:
    """The men who are alive in a step, among whom women find partners."""

    def __init__(self, state: State, step: Step, men: Roster, closeness: Array) -> None:
        """`closeness` has a weight for each age of a woman and of a man."""
        self._state, self._step, self._men = state, step, men
        # By her age and his: likelier where men are many and close to her in age.
        # The small excess keeps every age possible for `likely_ages`; `pair` passes over an empty one.
        self._weights = (1e-6 - (men.at_least[1:] - men.at_least[:-1])) * closeness

    def likely_ages(self, births: Maternities, low: Array, high: Array, salt: np.uint64) -> Array:
        return _likely_ages(self._weights, births.age, low, high, births.key, salt)

    def pair(self, births: Maternities, adulterous: Array, low: Array, high: Array, salt: np.uint64) -> Array:
        """A new partnership for each maternity, or NOBODY where no man of those ages can be the father."""
        return self._pair(
            _Search(births.mother, births.age, births.day, adulterous, low, high, self._step.gestation), salt
        )

    def pair_singles(
        self, women: Array, ages: Array, days: Array, low: Array, high: Array, days_alone: int, salt: np.uint64
    ) -> Array:
        """As `pair`, for partnerships that begin on these days with a man who has been single for `days_alone`."""
        faithful, low, high = np.zeros(len(women), bool), low.astype(np.int64), high.astype(np.int64)
        return self._pair(_Search(women, ages, days.astype(np.int32), faithful, low, high, days_alone), salt)

    def _pair(self, search: _Search, salt: np.uint64) -> Array:
        people, couples = self._state.people, self._state.couples
        men = _Men(self._men.id, self._men.at_least, self._weights)
        couples.reserve(len(search.woman))
        partnerships = _pair(people.data, couples.data, couples.count, men, search, salt)
        couples.count += int(np.count_nonzero(partnerships != NOBODY))
        return partnerships


@kernel
def _likely_ages(weights: Array, her_ages: Array, low: Array, high: Array, keys: Array, salt: np.uint64) -> Array:
    ages = np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        total = _total(weights, her_ages[i], low[i], high[i])
        ages[i] = _draw_age(weights, her_ages[i], low[i], high[i], total * luck(keys[i], salt))
    return ages


@kernel_part
def _total(weights: Array, her_age: int, low: int, high: int) -> float:
    total = 0.0
    for age in range(low, high + 1):
        total += weights[her_age, age]
    return total


@kernel_part
def _draw_age(weights: Array, her_age: int, low: int, high: int, left: float) -> int:
    """`left` is a draw from 0 up to the total weight of these ages."""
    for age in range(low, high):
        left -= weights[her_age, age]
        if left < 0:
            return age
    return high


@kernel
def _pair(people: Array, couples: Array, count: int, men: _Men, search: _Search, salt: np.uint64) -> Array:
    """`count` is the number of partnerships so far."""
    partnerships = np.empty(len(search.woman), np.int32)
    for i in range(len(search.woman)):
        man, partnerships[i] = _find_man(people, couples, men, search, i, salt), NOBODY
        if man != NOBODY:
            _unite(people, couples, count, man, search.woman[i], search.day[i], search.adulterous[i])
            partnerships[i], count = count, count + 1
    return partnerships


@kernel_part
def _find_man(people: Array, couples: Array, men: _Men, search: _Search, i: int, salt: np.uint64) -> int:
    woman, day, her_age = search.woman[i], search.day[i], search.age[i]
    # The roster has ages at the start of the step, and he may have a birthday before the birth.
    youngest, oldest = max(search.low[i] - 1, 0), search.high[i]
    total = _total(men.weights, her_age, youngest, oldest)
    for attempt in range(min(_MOST_ASKED, 10 * (men.at_least[youngest] - men.at_least[oldest + 1]))):
        key = mix(people[woman].key, mix(np.uint64(attempt), salt))
        age = _draw_age(men.weights, her_age, youngest, oldest, total * luck(key, salt))
        first, count = men.at_least[age + 1], men.at_least[age] - men.at_least[age + 1]
        man = men.id[first + int(luck(key, ~salt) * count)] if count else NOBODY
        if (
            man != NOBODY
            and _is_available(people[man], couples, day, search.days_alone, search.adulterous[i])
            and search.low[i] <= age_on(people[man].birth, day) <= search.high[i]
            and may_partner(people, couples, man, woman)
        ):
            return int(man)
    return NOBODY


@kernel_part
def _is_available(man: np.record, couples: Array, day: int, gestation: int, adulterous: bool) -> bool:
    if min(man.death, man.departure) <= day or max(man.arrival, man.birth) > day - gestation:
        return False
    if adulterous:
        return bool(man.single_from > day and man.partnership != NOBODY and couples[man.partnership].start < day)
    return bool(man.single_from <= day - gestation)


@kernel_part
def _unite(people: Array, couples: Array, new: int, man_id: int, woman_id: int, day: int, adulterous: bool) -> None:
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
