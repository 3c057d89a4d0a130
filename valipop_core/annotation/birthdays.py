"""The birthdays on which someone may move house. Looking at every birthday would cost more than all other events."""

import numpy as np

from valipop_core.annotation.ways_of_living import Ways, first_choice
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on, birthday
from valipop_core.numerics.kernels import kernel
from valipop_core.population.households import ADULT_AGE


def birthdays_that_matter(people: Array, entry: Array, partnered: Array, ways: Ways, end: int) -> tuple[Array, Array]:
    """Whose they are, and their days: a way of living changes, or someone has waited to come of age.

    `partnered` has the first and last day of one of each person's partnerships, during which no table applies.
    """
    adult_here = np.maximum(entry, people["adult_from"][:-1])
    first_adult = int(adult_here[adult_here < people["exit"][:-1]].min(initial=NEVER))
    new_row = np.append(True, np.diff(ways.running, axis=2).any(axis=(0, 1, 3)))
    new_row[ADULT_AGE] = True
    steps = np.append(np.flatnonzero(new_row), MAX_AGE + 1)
    next_step = steps[np.searchsorted(steps, np.arange(MAX_AGE + 1), side="right")]
    return _birthdays(people, entry, partnered, ways, next_step, first_adult, end)


@kernel
def _birthdays(
    people: Array, entry: Array, partnered: Array, ways: Ways, next_step: Array, first_adult: int, end: int
) -> tuple[Array, Array]:
    """It goes from one age to the next at which a table has another row, or another table begins to serve."""
    ids, days, starts = [np.int32(0)][:0], [np.int32(0)][:0], ways.starts
    for subject in range(len(entry)):
        person, day, period = people[subject], np.int64(entry[subject]), 0
        if day >= min(person.exit, end):
            continue
        # A child may come before any adult does, or before its mother.
        waits = day < first_adult or (person.mother != NOBODY and day < entry[person.mother] < NEVER)
        age = age_on(person.birth, day)
        way = first_choice(ways, person, age, day)
        while age < MAX_AGE:
            while period < len(starts) and starts[period] <= day:
                period += 1
            age = age + 1 if waits and age < ADULT_AGE else next_step[age]
            if period < len(starts):
                age = min(age, age_on(person.birth, starts[period] - 1) + 1)
            day = birthday(person.birth, age)
            if day >= min(person.exit, end):
                break
            before, way = way, first_choice(ways, person, age, day)
            changes = way != before and not partnered[subject, 0] <= day < partnered[subject, 1]
            if changes or (waits and age <= ADULT_AGE) or (age == ADULT_AGE and person.first_partnership < day):
                ids.append(np.int32(subject))
                days.append(np.int32(day))
    return np.array(ids), np.array(days)
