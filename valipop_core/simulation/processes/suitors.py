"""Finds a man of a given age for a woman, by asking men at random until one may be her partner.

With local lives she first looks near home, as `nearby_suitors.py` says. The whole country is asked only if that fails,
so the partnering table holds as well with parishes as without.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities
from valipop_core.simulation.processes.matches import Search, is_a_match, make_match
from valipop_core.simulation.processes.nearby_suitors import NearbySuitors

_MOST_ASKED = 500


class _Men(NamedTuple):
    """Their columns of the roster, and a weight for each age of a woman and of a man."""

    id: Array
    at_least: Array
    weights: Array


class Suitors:
    """The men who are alive in a step, among whom women find partners."""

    def __init__(self, state: State, step: Step, men: Roster, closeness: Array) -> None:
        """`closeness` has a weight for each age of a woman and of a man."""
        self._state, self._step, self._men = state, step, men
        # By her age and his: likelier where men are many and close to her in age.
        # The small excess keeps every age possible for `likely_ages`; `pair` passes over an empty one.
        self._weights = (1e-6 - (men.at_least[1:] - men.at_least[:-1])) * closeness
        self._nearby = NearbySuitors(state, step, men, closeness) if state.whereabouts else None

    def likely_ages(self, births: Maternities, low: Array, high: Array, salt: np.uint64) -> Array:
        return _likely_ages(self._weights, births.age, low, high, births.key, salt)

    def pair(self, births: Maternities, adulterous: Array, low: Array, high: Array, salt: np.uint64) -> Array:
        """A new partnership for each maternity, or NOBODY where no man of those ages can be the father."""
        search = births.mother, births.age, births.day, adulterous, low, high, self._step.gestation
        return self._pair(Search(*search, self._step.settings.cousin_marriage), salt)

    def pair_singles(
        self, women: Array, ages: Array, days: Array, low: Array, high: Array, days_alone: int, salt: np.uint64
    ) -> Array:
        """As `pair`, for partnerships that begin on these days with a man who has been single for `days_alone`."""
        faithful, low, high = np.zeros(len(women), bool), low.astype(np.int64), high.astype(np.int64)
        search = women, ages, days.astype(np.int32), faithful, low, high, days_alone
        return self._pair(Search(*search, self._step.settings.cousin_marriage), salt)

    def _pair(self, search: Search, salt: np.uint64) -> Array:
        people, couples = self._state.people, self._state.couples
        men, partnerships = (
            _Men(self._men.id, self._men.at_least, self._weights),
            np.full(len(search.woman), NOBODY, np.int32),
        )
        couples.reserve(len(search.woman))
        if self._nearby:
            couples.count = self._nearby.pair(search, partnerships, salt)
        couples.count = _pair(people.data, couples.data, couples.count, men, search, partnerships, salt)
        if self._nearby:
            self._nearby.wed_within_the_run(partnerships[partnerships != NOBODY])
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
def _pair(
    people: Array, couples: Array, count: int, men: _Men, search: Search, partnerships: Array, salt: np.uint64
) -> int:
    """Fills the gaps in `partnerships`. It is given the number of all partnerships so far, and returns it anew."""
    for i in range(len(partnerships)):
        man = _find_man(people, couples, men, search, i, salt) if partnerships[i] == NOBODY else NOBODY
        if man != NOBODY:
            make_match(people, couples, search, i, man, count)
            partnerships[i], count = count, count + 1
    return count


@kernel_part
def _find_man(people: Array, couples: Array, men: _Men, search: Search, i: int, salt: np.uint64) -> int:
    woman, her_age = search.woman[i], search.age[i]
    # The roster has ages at the start of the step, and he may have a birthday before the birth.
    youngest, oldest = max(search.low[i] - 1, 0), search.high[i]
    total = _total(men.weights, her_age, youngest, oldest)
    for attempt in range(min(_MOST_ASKED, 10 * (men.at_least[youngest] - men.at_least[oldest + 1]))):
        key = mix(people[woman].key, mix(np.uint64(attempt), salt))
        age = _draw_age(men.weights, her_age, youngest, oldest, total * luck(key, salt))
        first, count = men.at_least[age + 1], men.at_least[age] - men.at_least[age + 1]
        man = men.id[first + int(luck(key, ~salt) * count)] if count else NOBODY
        if man != NOBODY and is_a_match(people, couples, search, i, man):
            return int(man)
    return NOBODY
