"""The birthdays on which someone may move house. Looking at every birthday would cost more than all other events."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from valipop_core.households.ways_of_living import Ways, first_choice, period_on, shares_at
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import MAX_AGE, age_on, birthday
from valipop_core.numerics.kernel_parts import read_only
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.columns import People, follow
from valipop_core.population.custody import ADULT_AGE

_BATCH_PEOPLE = 2**16


class Partnered(NamedTuple):
    """Days of each person's partnerships."""

    first: Array
    begin: Array
    end: Array
    """These two are of any one partnership, during which no table applies."""


class _Lives(NamedTuple):
    key: Array
    male: Array
    birth: Array
    entry: Array
    end: Array
    waits: Array
    """A child may come before any adult does, or before its mother."""


def birthdays_that_matter(
    people: People, partnered: Partnered, ways: Ways, end: int, salt: np.uint64
) -> Iterator[tuple[Array, Array]]:
    """Whose they are, and their days, in batches: a way of living changes, or someone has waited to come of age."""
    first_adult = min(_first_adult(people, some) for some in in_batches(len(people)))
    next_step = _next_steps(ways)
    found = np.empty((2, min(len(people), _BATCH_PEOPLE) * (MAX_AGE + 1)), np.int32)  # Unused rows take no memory.
    for some in in_batches(len(people), _BATCH_PEOPLE):
        entry, mothers_entry = people.entry[some], follow(people.entry, people.mother_id[some], NEVER)
        waits = (entry < first_adult) | ((entry < mothers_entry) & (mothers_entry != NEVER))
        key, last = people.random_key[some], np.minimum(people.exit[some], end)
        lives = _Lives(*map(read_only, (key, people.male[some], people.birth_date[some], entry, last, waits)))
        count = _birthdays(lives, Partnered(*(days[some] for days in partnered)), ways, next_step, salt, found)
        yield some.start + found[0, :count], found[1, :count].copy()


def _first_adult(people: People, some: slice) -> int:
    """The first day on which one of them is here and of age."""
    adult_here = np.maximum(people.entry[some], birthday(people.birth_date[some], ADULT_AGE))
    return int(adult_here[adult_here < people.exit[some]].min(initial=NEVER))


def _next_steps(ways: Ways) -> Array:
    """For each age, the next at which some table has another row."""
    new_row = np.append(True, np.diff(ways.running, axis=2).any(axis=(0, 1, 3)))
    new_row[ADULT_AGE] = True
    steps = np.append(np.flatnonzero(new_row), MAX_AGE + 1)
    return steps[np.searchsorted(steps, np.arange(MAX_AGE + 1), side="right")]


@kernel
def _birthdays(lives: _Lives, partnered: Partnered, ways: Ways, next_step: Array, salt: np.uint64, found: Array) -> int:
    """It goes from one age to the next at which a table has another row, or another table begins to serve."""
    count, starts = 0, ways.starts
    for person in range(len(lives.key)):
        birth, day, waits = np.int64(lives.birth[person]), np.int64(lives.entry[person]), lives.waits[person]
        if day >= lives.end[person]:
            continue
        age, period = age_on(birth, day), period_on(ways, day)
        way = first_choice(shares_at(ways, lives.male[person], period, age), lives.key[person], salt)
        while age < MAX_AGE:
            age = age + 1 if waits and age < ADULT_AGE else next_step[age]
            if period + 1 < len(starts):
                age = min(age, age_on(birth, starts[period + 1] - 1) + 1)
            day = birthday(birth, age)
            if day >= lives.end[person]:
                break
            while period + 1 < len(starts) and starts[period + 1] <= day:
                period += 1
            before, way = way, first_choice(shares_at(ways, lives.male[person], period, age), lives.key[person], salt)
            changes = way != before and not partnered.begin[person] <= day < partnered.end[person]
            if changes or (waits and age <= ADULT_AGE) or (age == ADULT_AGE and partnered.first[person] < day):
                found[0, count], found[1, count], count = person, day, count + 1
    return count
