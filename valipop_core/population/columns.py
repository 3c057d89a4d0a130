"""People and partnerships as columns, with the row number as id.

A column named `*_date` holds day numbers, or NEVER. One named `*_id` holds ids, or NOBODY.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.population.residences import Residences

MARRIAGE_AGE = 16


def _absent() -> Array:
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class People:
    """Everyone who ever lives in a run. docs/outputs.md says what each column holds."""

    male: Array
    birth_date: Array
    death_date: Array
    mother_id: Array
    father_id: Array
    partnership_id: Array
    adulterous: Array
    immigration_date: Array
    emigration_date: Array
    resident: Array
    children_before_entry: Array
    random_key: Array
    founding_date: Array = field(default_factory=_absent)
    """For someone drawn from a population structure, the day on which the run starts."""
    untracking_date: Array = field(default_factory=_absent)
    """The day of reaching `untracking_age`, alive and in the country."""
    location: Array = field(default_factory=_absent)
    """A position in `locations`, or NOBODY."""
    locations: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, missing in (("founding_date", NEVER), ("untracking_date", NEVER), ("location", NOBODY)):
            if len(getattr(self, name)) == 0:
                object.__setattr__(self, name, np.broadcast_to(np.int32(missing), len(self)))

    def __len__(self) -> int:
        return len(self.birth_date)

    @cached_property
    def immigrant(self) -> Array:
        return np.asarray(self.immigration_date != NEVER)

    @cached_property
    def born_here(self) -> Array:
        return np.asarray(self.resident & ~self.immigrant)

    @cached_property
    def from_structure(self) -> Array:
        return np.asarray(self.founding_date != NEVER)

    @cached_property
    def founded_on(self) -> int:
        """The day of the start from a structure, or NEVER after a burn-in."""
        return int(self.founding_date.min(initial=NEVER))

    @cached_property
    def here_since(self) -> Array:
        """The first day in the country, which for someone from a structure is before the run starts."""
        return np.where(self.resident, np.where(self.immigrant, self.immigration_date, self.birth_date), NEVER)

    @cached_property
    def entry(self) -> Array:
        """The first day in the run: that of birth, of immigration or of the start from a structure."""
        if self.founded_on == NEVER:
            return self.here_since
        return np.where(self.from_structure, self.founding_date, self.here_since)

    @property
    def leaving(self) -> Array:
        """The day of leaving the run alive, by emigration or untracking."""
        return np.asarray(np.minimum(self.emigration_date, self.untracking_date))

    @cached_property
    def exit(self) -> Array:
        """The day of death, emigration or untracking."""
        return np.asarray(np.minimum(self.death_date, self.leaving))

    def present_on(self, day: int) -> Array:
        """Who lives in the country as the day begins."""
        return np.asarray(((self.entry < day) | (self.founding_date == day)) & (self.exit >= day))


@dataclass(frozen=True, eq=False)
class Partnerships:
    """Every couple, married or not. docs/outputs.md says what each column holds."""

    male_id: Array
    female_id: Array
    start_date: Array
    marriage_date: Array
    separation_date: Array
    adulterous: Array
    children_before_entry: Array
    custodian_id: Array
    child_to_come: Array = field(default_factory=_absent)
    """They are wed and have no child yet, but would have one after the run's end."""

    def __post_init__(self) -> None:
        if len(self.child_to_come) == 0:
            object.__setattr__(self, "child_to_come", np.zeros(len(self), bool))

    def __len__(self) -> int:
        return len(self.start_date)


@dataclass(frozen=True, eq=False)
class Population:
    people: People
    partnerships: Partnerships
    residences: Residences | None = None
    """None without local lives."""

    @cached_property
    def partnership_end(self) -> Array:
        """The day of separation or of the first death. An adulterous partnership ends as it starts."""
        couples, death = self.partnerships, self.people.death_date
        end = np.minimum(couples.separation_date, np.minimum(death[couples.male_id], death[couples.female_id]))
        return np.where(couples.adulterous, couples.start_date, end)

    @cached_property
    def born_outside_marriage(self) -> Array:
        """For each person, whether they were born in the country to parents who were not yet wed to each other."""
        people = self.people
        wedding = follow(self.partnerships.marriage_date, people.partnership_id, LONG_AGO)
        return np.asarray(people.born_here & (wedding > people.birth_date))

    @cached_property
    def parted_by_emigration(self) -> Array:
        """For each partnership, whether it ends because one partner leaves the country without the other."""
        couples, left = self.partnerships, self.people.emigration_date
        first_to_leave = np.minimum(left[couples.male_id], left[couples.female_id])
        return np.asarray((couples.separation_date == first_to_leave) & (first_to_leave != NEVER))

    @cached_property
    def own_separation(self) -> Array:
        """The day of each separation that the separation table counts, or NEVER."""
        return np.where(self.parted_by_emigration, NEVER, self.partnerships.separation_date)

    @cached_property
    def last_birth(self) -> Array:
        """For each partnership, the birth of its youngest child that has a row."""
        latest = np.full(len(self.partnerships) + 1, LONG_AGO, np.int32)  # The extra place is NOBODY's.
        np.maximum.at(latest, self.people.partnership_id, self.people.birth_date)
        return latest[:-1]

    @cached_property
    def has_children(self) -> Array:
        """For each partnership, whether it has had any, with rows or without."""
        return np.asarray((self.last_birth != LONG_AGO) | (self.partnerships.children_before_entry > 0))


def follow(column: Array, ids: Array, missing: Any = NOBODY) -> Array:
    """`column[ids]`, with `missing` wherever the id is NOBODY."""
    if len(column) == 0:
        return np.full(len(ids), missing, column.dtype)
    found = column.take(ids)
    np.putmask(found, ids == NOBODY, missing)
    return np.asarray(found)
