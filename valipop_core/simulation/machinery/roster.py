"""The living at the start of a step and those who immigrate in it, in compact columns that the processes scan."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernel_parts import count_up_to, kernel_part
from valipop_core.numerics.kernels import kernel


class TimeAtAge(NamedTuple):
    """For each person, days from `begin` up to `end` that are all at one age. There may be none."""

    age: Array
    begin: Array
    end: Array


@dataclass
class Roster:
    """Women and then men, each from oldest to youngest and then by key.

    The order owes nothing to row numbers, and it makes any range of ages a slice.
    """

    id: Array
    key: Array
    male: Array
    birth: Array
    age: Array
    birthday: Array
    """The next birthday, or the end of the step if that comes first."""
    entry: Array
    """The day of immigration, or the start of the step."""
    exit: Array
    """The day of death or emigration once that is drawn, or of untracking, or the end of the step."""

    def __len__(self) -> int:
        return len(self.id)

    def __getitem__(self, positions: slice | Array) -> "Roster":
        return Roster(*(getattr(self, name)[positions] for name in self.__match_args__))

    @cached_property
    def women(self) -> "Roster":
        return self[: self.male.searchsorted(True)]

    @cached_property
    def men(self) -> "Roster":
        return self[self.male.searchsorted(True) :]

    @cached_property
    def at_least(self) -> Array:
        """For one sex, how many are at least each age: those of age a stand from [a + 1] up to [a]."""
        return _at_least(self.age)

    def years_lived(self) -> Array:
        """In the step, at each age."""
        return np.asarray(sum(years_by_age(spells) for sex in (self.women, self.men) for spells in sex.spells()))

    def spells(self) -> Iterator[TimeAtAge]:
        """The step before the birthday and then after it, so that every event meets its true age's rate."""
        yield TimeAtAge(self.age, np.minimum(self.birthday, self.entry), np.minimum(self.birthday, self.exit))
        older = np.minimum(self.age + 1, MAX_AGE)
        yield TimeAtAge(older, np.maximum(self.birthday, self.entry), np.maximum(self.birthday, self.exit))


@kernel_part
def spell_of(columns: Any, i: Any, half: int) -> tuple[int, int]:
    """As `Roster.spells`, for one person. `columns` has the roster's `birthday`, `entry` and `exit`."""
    birthday, entry, end = columns.birthday[i], columns.entry[i], columns.exit[i]
    return (max(birthday, entry), max(birthday, end)) if half else (min(birthday, entry), min(birthday, end))


@kernel_part
def of_age(at_least: Array, age: int) -> range:
    """The positions of those of one sex who have this age. Unsigned ones let a kernel's loop be vectorised."""
    return range(np.uint64(at_least[age + 1]), np.uint64(at_least[age]))


@kernel
def _at_least(ages: Array) -> Array:
    counts = np.empty(MAX_AGE + 2, np.int64)
    for age in range(len(counts)):
        counts[age] = count_up_to(ages, -age, -1)
    return counts


@kernel
def years_by_age(spells: TimeAtAge) -> Array:
    """The years that those of one sex live at each age."""
    (ages, begin, end), years, first = spells, np.zeros(MAX_AGE + 1), 0
    while first < len(ages):
        after, days = count_up_to(ages, -ages[first], -1), 0
        for i in range(np.uint64(first), np.uint64(after)):
            days += end[i] - begin[i]
        years[ages[first]], first = days / DAYS_PER_YEAR, after
    return years
