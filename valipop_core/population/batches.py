"""Counts of people, made a batch at a time. Whole columns would take several times the memory and the time."""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.ordering import in_batches, order_by
from valipop_core.population.columns import People
from valipop_core.population.selections import SomePeople

_FEWEST_IN_A_SEARCH, _MOST_SEARCHES = 50_000, 24


def present_on(people: People, day: int) -> Array:
    """As `People.present_on`, without keeping everyone's day of exit."""
    return np.concatenate([batch.present_on(day) for batch in SomePeople.batches(people)])


def headcounts(people: People, first: int, last: int) -> Array:
    """For each day from `first` to `last`, how many live in the country as it begins."""
    change = np.zeros(last - first + 2, np.int64)
    for batch in SomePeople.batches(people):
        for days, step in ((batch.entry - batch.from_structure, 1), (batch.exit, -1)):
            np.add.at(change, np.clip(days[batch.resident] - (first - 1), 0, len(change) - 1), step)
    return change.cumsum()[:-1]


def by_mothers(people: People, among: Array | None = None) -> Iterator[tuple[slice, Array]]:
    """Ranges of ids, each with the children of the women in it, in order of mother and birth.

    `among` marks the only children that are wanted.
    """
    mothers = people.mother_id
    # Each range is a search through everyone, so there must not be many.
    width = max(_FEWEST_IN_A_SEARCH, len(people) // _MOST_SEARCHES + 1)
    for start in range(0, max(len(people), 1), width):
        children = np.flatnonzero((mothers >= start) & (mothers < start + width))
        children = children if among is None else children[among[children]]
        yield slice(start, start + width), children[order_by(mothers[children], people.birth_date[children])]


def times_named(ids: Array, count: int) -> Array:
    """How often each of so many rows stands among `ids`, in a quarter of the memory that `np.bincount` takes."""
    times = np.zeros(count + 1, np.int32)  # The spare place is NOBODY's.
    for rows in in_batches(len(ids)):
        np.add.at(times, ids[rows], np.int32(1))
    return times[:-1]
