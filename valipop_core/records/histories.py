"""Lists of ids, one for each owner: a person's partnerships, or a partnership's children."""

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import Population


class Histories:
    """Each list is in order of time."""

    def __init__(self, owners: int, owner: Array, ids: Array, days: Array) -> None:
        # The extra place answers for NOBODY.
        self._ids = np.append(ids[order_by(owner, days)], np.int32(NOBODY))
        # Each one's stand from [id + 1] up to [id + 2], so NOBODY has none.
        self._starts = np.zeros(owners + 2, np.int32)
        np.add.at(self._starts[2:], owner, np.int32(1))
        np.cumsum(self._starts, out=self._starts)

    def _span(self, owners: Array) -> tuple[Array, Array]:
        """Where each one's list starts, and its length."""
        place = np.add(owners, 1, dtype=np.intp)
        firsts = self._starts.take(place)
        return firsts, self._starts[1:].take(place) - firsts

    def count(self, owners: Array) -> Array:
        return self._span(owners)[1]

    def nth(self, owners: Array, index: Array | int) -> Array:
        """Counting from 0; NOBODY where there is none."""
        firsts, counts = self._span(owners)
        exists = (index >= 0) & (index < counts)
        places: Array = (firsts + index + 1) * exists + NOBODY
        return self._ids.take(places)

    def last(self, owners: Array) -> Array:
        return self.nth(owners, self.count(owners) - 1)

    def count_by(self, owners: Array, days_of_ids: Array, day: Array | int) -> Array:
        """How many of each owner's have their day on or before that one."""
        owner = np.repeat(np.arange(len(owners)), self.count(owners))
        days = day[owner] if isinstance(day, np.ndarray) else day
        return np.bincount(owner[days_of_ids[self.whole(owners)] <= days], minlength=len(owners))

    def last_by(self, owners: Array, days_of_ids: Array, day: Array | int) -> Array:
        return self.nth(owners, self.count_by(owners, days_of_ids, day) - 1)

    def before(self, owners: Array, ids: Array) -> Array:
        earlier = np.full(len(owners), NOBODY)
        firsts, counts = self._span(owners)
        for index in range(1, counts.max(initial=0)):
            rows = np.flatnonzero(counts > index)
            rows = rows[self._ids[firsts[rows] + index] == ids[rows]]
            earlier[rows] = self._ids[firsts[rows] + index - 1]
        return earlier

    def whole(self, owners: Array) -> Array:
        """The owners' lists, one after another."""
        firsts, counts = self._span(owners)
        return np.asarray(self._ids[np.repeat(firsts - counts.cumsum() + counts, counts) + np.arange(counts.sum())])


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
