"""Finds a man of a given age for a woman, by asking men at random until one may be her partner."""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import fetch_ahead, fetch_for_later, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix
from valipop_core.simulation.machinery.lookups import soon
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
        starts = _first_free(people.data, men, search, salt)
        partnerships = _pair(people.data, couples.data, couples.count, men, search, starts, salt)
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


@kernel_part
def _ages_sought(search: _Search, i: int) -> tuple[int, int]:
    """The roster has ages at the start of the step, and he may have a birthday before the birth."""
    return max(search.low[i] - 1, 0), search.high[i]


@kernel_part
def _man_asked(men: _Men, search: _Search, i: int, total: float, key: np.uint64, salt: np.uint64) -> int:
    """His position among the men, or NOBODY if there is none of the age that she draws."""
    youngest, oldest = _ages_sought(search, i)
    age = _draw_age(men.weights, search.age[i], youngest, oldest, total * luck(key, salt))
    first, count = men.at_least[age + 1], men.at_least[age] - men.at_least[age + 1]
    return int(first + int(luck(key, ~salt) * count)) if count else NOBODY


@kernel
def _first_free(people: Array, men: _Men, search: _Search, salt: np.uint64) -> tuple[Array, ...]:
    """For each woman: the total weight of her ages, her most attempts, the first that could succeed, and its man.

    Most men who are asked have a partner already, and pairing frees none. So they can be passed over beforehand, for
    all the women at once, which lets the processor fetch many men's rows at a time.
    """
    count = len(search.woman)
    totals, most, attempts = np.zeros(count), np.empty(count, np.int64), np.empty(count, np.int64)
    found, keys = np.empty(count, np.int32), np.empty(count, np.uint64)
    seeking, asked, attempt = np.empty(count, np.int64), np.empty(count, np.int32), 0
    for i in range(count):
        youngest, oldest = _ages_sought(search, i)
        totals[i] = _total(men.weights, search.age[i], youngest, oldest)
        most[i] = min(_MOST_ASKED, 10 * (men.at_least[youngest] - men.at_least[oldest + 1]))
        seeking[i], keys[i] = i, people[search.woman[i]].key
    while count:
        for j in range(count):
            i = seeking[j]
            asked[j] = _man_asked(men, search, i, totals[i], mix(keys[i], mix(np.uint64(attempt), salt)), salt)
        for j in range(count):
            asked[j] = men.id[asked[j]] if asked[j] != NOBODY else NOBODY
        still = 0
        for j in range(count):
            fetch_for_later(people, asked, j)
            i = seeking[still] = seeking[j]
            attempts[i], found[i] = attempt, asked[j]
            free = asked[j] != NOBODY and people[asked[j]].single_from <= search.day[i] - search.days_alone
            still += not (free | search.adulterous[i] | (attempt >= most[i]))
        count, attempt = still, attempt + 1
    return totals, most, attempts, found


@kernel
def _pair(
    people: Array, couples: Array, count: int, men: _Men,
    search: _Search, starts: tuple[Array, ...], salt: np.uint64,
) -> Array:  # fmt: skip
    totals, most, attempts, found = starts
    partnerships = np.empty(len(found), np.int32)
    for i in range(len(found)):
        _fetch_kin_for_later(people, couples, search.woman, i)
        _fetch_kin_for_later(people, couples, found, i)
        woman, man, day, partnerships[i] = search.woman[i], found[i], search.day[i], NOBODY
        for attempt in range(attempts[i], most[i]):
            if attempt > attempts[i]:
                key = mix(people[woman].key, mix(np.uint64(attempt), salt))
                position = _man_asked(men, search, i, totals[i], key, salt)
                man = men.id[position] if position != NOBODY else np.int32(NOBODY)
            if (
                man != NOBODY
                and _is_available(people[man], couples, day, search.days_alone, search.adulterous[i])
                and search.low[i] <= age_on(people[man].birth, day) <= search.high[i]
                and may_partner(people, couples, man, woman)
            ):
                _unite(people, couples, count, man, woman, day, search.adulterous[i])
                partnerships[i], count = count, count + 1
                break
    return partnerships


@kernel_part
def _fetch_kin_for_later(people: Array, couples: Array, ids: Array, place: int) -> None:
    fetch_for_later(people, ids, place)
    if ids[soon(ids, place)] != NOBODY:
        person = people[ids[soon(ids, place)]]
        fetch_ahead(people, person.mother)
        fetch_ahead(people, person.father)
        fetch_ahead(couples, person.latest)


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
