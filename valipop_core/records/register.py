"""A population with its annotations, and the facts about families that exports need."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from valipop_core.geography.earth import points_at
from valipop_core.geography.street_names import place_names, street_names, town_names
from valipop_core.geography.street_parishes import UNNAMED
from valipop_core.inputs.customs import Customs
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.population.annotations import Annotations
from valipop_core.population.columns import Population
from valipop_core.population.compact import CompactColumn
from valipop_core.population.selections import SomePeople
from valipop_core.population.spells import Spells
from valipop_core.records.histories import Histories, children_of_partnerships, partnerships_of_people

NOT_DESCENDED = np.iinfo(np.int16).max


@dataclass(frozen=True, eq=False)
class Register:
    """All that a registrar, a genealogist or a linker could be told about a run."""

    population: Population
    annotations: Annotations
    end: int
    """The first day after the run."""
    local_lives: bool = False
    """The config's key. Only censuses depend on it."""
    customs: Customs | None = None

    @property
    def is_by_parish(self) -> bool:
        """Whether people live in parishes, which also takes a geography."""
        return self.local_lives and len(self.annotations.streets) > 0

    @cached_property
    def labels(self) -> dict[str, CompactColumn]:
        """Names and causes, each with a row for every person."""
        tables = self.annotations.names, self.annotations.causes
        return {name: CompactColumn(table, name) for table in tables for name in table.column_names[1:]}

    @cached_property
    def cause_codes(self) -> list[pa.Array]:
        """The first, second and third of each cause's space-separated codes."""
        causes = self.labels["cause"].labels
        codes = [cause.split() for cause in ([] if causes is None else causes.to_pylist())]
        return [pa.array(["".join(each[index : index + 1]) for each in codes], pa.string()) for index in range(3)]

    @cached_property
    def occupations(self) -> Spells:
        return Spells(self.annotations.occupations, len(self.population.people))

    @cached_property
    def addresses(self) -> Spells:
        return Spells(self.annotations.addresses, len(self.population.people))

    @cached_property
    def street_names(self) -> pa.Array:
        return street_names(self.annotations.streets)

    @cached_property
    def street_points(self) -> Array:
        """Where each street lies. The extra row, of NaN, answers for no street."""
        streets = self.annotations.streets
        return points_at(*(np.append(streets[axis].to_numpy(), np.nan) for axis in ("latitude", "longitude")))

    @cached_property
    def place_names(self) -> pa.Array:
        return place_names(self.annotations.streets)

    @cached_property
    def parish_names(self) -> pa.Array:
        return town_names(self.annotations.streets).fill_null(UNNAMED)

    @cached_property
    def birthplace_names(self) -> pa.Array:
        """Without local lives, a street that has only a road gives none."""
        return self.parish_names if self.is_by_parish else town_names(self.annotations.streets)

    @cached_property
    def begun(self) -> Array:
        """The day on which each couple comes together: that of their wedding or first birth, whichever is earlier."""
        couples = self.population.partnerships
        return np.asarray(np.minimum(couples.start_date, couples.marriage_date))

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
        generation = np.where(people.immigrant, np.int16(1), np.int16(NOT_DESCENDED))
        # Parents mostly come in an earlier batch than their children, so few rounds are needed.
        settled = False
        while not settled:
            settled = True
            for some in SomePeople.batches(people):
                nearer = np.minimum(generation.take(some.mother_id), generation.take(some.father_id))
                found = some.born_here & (some.mother_id != NOBODY) & (nearer < generation[some.rows] - 1)
                np.putmask(generation[some.rows], found, nearer + 1)
                settled &= not found.any()
        return generation
