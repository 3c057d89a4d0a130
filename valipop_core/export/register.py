"""A population with its annotations, and the facts about families that exports need."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Self

import numpy as np
import pyarrow as pa

from valipop_core.export.histories import Histories, children_of_partnerships, partnerships_of_people
from valipop_core.foundation.arrays import NEVER, NOBODY, Array
from valipop_core.foundation.dates import day_number
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import read_column, read_table
from valipop_core.population.addresses import place_names, street_names
from valipop_core.population.columns import Population
from valipop_core.population.spells import Spells
from valipop_core.population.store import read_population

NOT_DESCENDED = np.iinfo(np.int16).max


@dataclass(frozen=True, eq=False)
class Register:
    population: Population
    labels: dict[str, pa.Array]
    """Names and causes, each with a row for every person."""
    occupations: Spells
    addresses: Spells
    streets: pa.Table
    end: int
    """The first day after the run."""

    @classmethod
    def read(cls, files: Mapping[str, PathLike], end: date) -> Self:
        population = read_population(files["people"], files["partnerships"])
        tables = [read_table(files[group]).unify_dictionaries() for group in ("names", "causes")]
        labels = {name: table[name].combine_chunks() for table in tables for name in table.column_names[1:]}
        spells = (
            Spells(partial(read_column, files[group]), len(population.people)) for group in ("occupations", "addresses")
        )
        return cls(population, labels, next(spells), next(spells), read_table(files["streets"]), day_number(end))

    @cached_property
    def street_names(self) -> pa.Array:
        return street_names(self.streets)

    @cached_property
    def place_names(self) -> pa.Array:
        return place_names(self.streets)

    @cached_property
    def partnerships(self) -> Histories:
        return partnerships_of_people(self.population, np.ones(len(self.population.partnerships), bool))

    @cached_property
    def marriages(self) -> Histories:
        return partnerships_of_people(self.population, self.population.partnerships.marriage_date != NEVER)

    @cached_property
    def households(self) -> Histories:
        """Partnerships, married or not. An adulterous one leaves a person's status as it was."""
        return partnerships_of_people(self.population, ~self.population.partnerships.adulterous)

    @cached_property
    def children(self) -> Histories:
        return children_of_partnerships(self.population, np.ones(len(self.population.people), bool))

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
