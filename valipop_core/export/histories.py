"""Lists of ids, one for each owner: a person's partnerships, or a partnership's children."""

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import Population, follow


class Histories:
    """Each list is in order of time."""

    def __init__(self, owners: int, owner: Array, ids: Array, days: Array) -> None:
        self._ids = ids[order_by(owner, days)]
        # The extra place answers for NOBODY.
        self._counts = np.bincount(owner, minlength=owners + 1).astype(np.int32)
        self._firsts = np.cumsum(self._counts, dtype=np.int32) - self._counts

    def count(self, owners: Array) -> Array:
        return np.asarray(self._counts[owners])

    def nth(self, owners: Array, index: Array | int) -> Array:
        """Counting from 0; NOBODY where there is none."""
        exists = (index >= 0) & (index < self._counts[owners])
        return follow(self._ids, np.where(exists, self._firsts[owners] + index, NOBODY))

    def last(self, owners: Array) -> Array:
        return self.nth(owners, self.count(owners) - 1)

    def count_by(self, owners: Array, days_of_ids: Array, day: int) -> Array:
        """How many of each owner's have their day on or before that one."""
        owner = np.repeat(np.arange(len(owners)), self.count(owners))
        return np.bincount(owner[days_of_ids[self.whole(owners)] <= day], minlength=len(owners))

    def last_by(self, owners: Array, days_of_ids: Array, day: int) -> Array:
        return self.nth(owners, self.count_by(owners, days_of_ids, day) - 1)

    def before(self, owners: Array, ids: Array) -> Array:
        earlier = np.full(len(owners), NOBODY)
        for index in range(1, self.count(owners).max(initial=0)):
            earlier = np.where(self.nth(owners, index) == ids, self.nth(owners, index - 1), earlier)
        return earlier

    def whole(self, owners: Array) -> Array:
        """The owners' lists, one after another."""
        counts = self.count(owners)
        return np.asarray(
            self._ids[np.repeat(self._firsts[owners] - counts.cumsum() + counts, counts) + np.arange(counts.sum())]
        )


def partnerships_of_people(population: Population, included: Array) -> Histories:
    """For each person, those of the included partnerships that are theirs."""
    couples, ids = population.partnerships, np.flatnonzero(included).astype(np.int32)
    person, ids = np.concatenate([couples.male_id[ids], couples.female_id[ids]]), np.tile(ids, 2)
    return Histories(len(population.people), person, ids, couples.start_date[ids])


def children_of_partnerships(population: Population, included: Array) -> Histories:
    """For each partnership, those of the included people who are its children."""
    people = population.people
    ids = np.flatnonzero(included & (people.partnership_id != NOBODY)).astype(np.int32)
    return Histories(len(population.partnerships), people.partnership_id[ids], ids, people.birth_date[ids])
