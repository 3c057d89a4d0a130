"""A population with its annotations, and the facts about families that records need."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from valipop_core.foundation.arrays import NEVER, NOBODY, Array
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import read_table
from valipop_core.population.columns import Population, follow

NOT_DESCENDED = np.iinfo(np.int16).max


class Histories:
    """Each person's partnerships of one kind, in order of time."""

    def __init__(self, population: Population, included: Array) -> None:
        couples, ids = population.partnerships, np.flatnonzero(included)
        person, ids = np.concatenate([couples.male_id[ids], couples.female_id[ids]]), np.tile(ids, 2)
        self._ids = ids[np.lexsort((couples.start_date[ids], person))]
        # The extra place answers for NOBODY.
        self._counts = np.bincount(person, minlength=len(population.people) + 1)
        self._firsts = np.cumsum(self._counts) - self._counts

    def count(self, people: Array) -> Array:
        return np.asarray(self._counts[people])

    def nth(self, people: Array, index: Array | int) -> Array:
        """Counting from 0; NOBODY where there is none."""
        exists = (index >= 0) & (index < self._counts[people])
        return follow(self._ids, np.where(exists, self._firsts[people] + index, NOBODY))

    def last(self, people: Array) -> Array:
        return self.nth(people, self.count(people) - 1)

    def before(self, people: Array, partnerships: Array) -> Array:
        earlier = np.full(len(people), NOBODY)
        for index in range(1, self.count(people).max(initial=0)):
            earlier = np.where(self.nth(people, index) == partnerships, self.nth(people, index - 1), earlier)
        return earlier


@dataclass(frozen=True, eq=False)
class Register:
    population: Population
    labels: dict[str, pa.Array]
    """Annotations by name, each with a row for every person."""

    @cached_property
    def marriages(self) -> Histories:
        return Histories(self.population, self.population.partnerships.marriage_date != NEVER)

    @cached_property
    def households(self) -> Histories:
        """Partnerships, married or not. An adulterous one leaves a person's status as it was."""
        return Histories(self.population, ~self.population.partnerships.adulterous)

    @cached_property
    def generation(self) -> Array:
        """1 for an immigrant, and otherwise one more than the nearer parent's, or NOT_DESCENDED."""
        people = self.population.people
        generation = np.where(people.immigrant, 1, NOT_DESCENDED).astype(np.int16)
        unknown = np.flatnonzero(people.born_here & (people.mother_id != NOBODY))
        for parents in range(1, NOT_DESCENDED):
            found = (generation[people.mother_id[unknown]] == parents) | (
                generation[people.father_id[unknown]] == parents
            )
            if not found.any():
                break
            generation[unknown[found]], unknown = parents + 1, unknown[~found]
        return generation


def read_labels(*paths: PathLike) -> dict[str, pa.Array]:
    tables = [read_table(path).unify_dictionaries() for path in paths]
    return {name: table[name].combine_chunks() for table in tables for name in table.column_names if name != "id"}
