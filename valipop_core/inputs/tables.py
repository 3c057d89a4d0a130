"""One distribution file as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valipop_core.inputs.properties import ORDERED_BIRTH, Property
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE

OPEN_END = 9999
"""The upper bound of a range such as 85+."""

NO_CELL = -1

AGES = np.arange(MAX_AGE + 1)


@dataclass(frozen=True, eq=False)
class Table:
    """Bounds are inclusive, and are 0 where rows or columns are names."""

    prop: Property
    file: str
    year: int | None
    rows: list[str]
    row_low: Array
    row_high: Array
    columns: list[str]
    column_low: Array
    column_high: Array
    values: Array
    period: tuple[int, int | None] | None = None
    """The calendar years that its PERIOD line says it is for."""
    as_imported: bool = False
    """Whether its values are still those that an import wrote."""

    @cached_property
    def row_of_age(self) -> Array:
        """The row for each age up to MAX_AGE, or NO_CELL."""
        if self.prop.extends:
            return _nearest_range(self.row_low, self.row_high, AGES)
        return _containing_range(self.row_low, self.row_high, AGES)

    @cached_property
    def filled_row_of_age(self) -> Array:
        """As `row_of_age`, but a row of zeros gives way to the nearest that has shares."""
        filled = np.flatnonzero(self.values.any(axis=1))
        return filled[_nearest_range(self.row_low[filled], self.row_high[filled], AGES)]

    @cached_property
    def by_age(self) -> Array:
        """The values with a row for each single age."""
        return np.where(self.row_of_age[:, None] == NO_CELL, 0.0, self.values[self.row_of_age])

    def column_of(self, counts: Array) -> Array:
        return _containing_range(self.column_low, self.column_high, counts)

    def row_of_year(self, years: Array) -> Array:
        """The row of the nearest year, the later on a tie."""
        return np.searchsorted((self.row_low[:-1] + self.row_low[1:]) / 2, years, side="right")


def greatest_birthing_age(tables: Iterable[Table]) -> int:
    """The first age of the fertility tables' last row, up to which the score counts mothers."""
    return max(int(table.row_low[-1]) for table in tables if table.prop is ORDERED_BIRTH)


def _containing_range(low: Array, high: Array, values: Array) -> Array:
    index = np.searchsorted(low, values, side="right") - 1
    return np.where((index >= 0) & (values <= high[index]), index, NO_CELL)


def _nearest_range(low: Array, high: Array, values: Array) -> Array:
    return np.maximum(low - values[:, None], values[:, None] - high).argmin(axis=1)
