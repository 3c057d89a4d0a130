"""One distribution file as arrays, and the Parquet form in which stages hand such tables on."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pyarrow as pa

from valipop_core.foundation.arrays import Array
from valipop_core.foundation.dates import MAX_AGE
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import read_table, write_table
from valipop_core.inputs.properties import ORDERED_BIRTH, PROPERTIES, Property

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
    return max(int(table.row_low[-1]) for table in tables if table.prop is ORDERED_BIRTH)


def _containing_range(low: Array, high: Array, values: Array) -> Array:
    index = np.searchsorted(low, values, side="right") - 1
    return np.where((index >= 0) & (values <= high[index]), index, NO_CELL)


def _nearest_range(low: Array, high: Array, values: Array) -> Array:
    return np.maximum(low - values[:, None], values[:, None] - high).argmin(axis=1)


_TEXTS, _BOUNDS = pa.list_(pa.string()), pa.list_(pa.int64())
_STORED = pa.schema(
    {"prop": pa.string(), "file": pa.string(), "year": pa.int64()}
    | {"rows": _TEXTS, "row_low": _BOUNDS, "row_high": _BOUNDS}
    | {"columns": _TEXTS, "column_low": _BOUNDS, "column_high": _BOUNDS}
    | {"values": pa.list_(pa.float64())}
)


def write_tables(tables: Iterable[Table], path: PathLike) -> None:
    records = [
        {field.name: getattr(table, field.name) for field in fields(Table)}
        | {"prop": table.prop.folder, "values": table.values.ravel()}
        for table in tables
    ]
    write_table(pa.Table.from_pylist(records, _STORED), path)


def read_tables(path: PathLike) -> list[Table]:
    properties = {prop.folder: prop for prop in PROPERTIES}
    tables = []
    stored = read_table(path)
    for record, values in zip(stored.drop_columns("values").to_pylist(), stored["values"], strict=True):
        record["prop"] = properties[record["prop"]]
        record["values"] = np.array(values.values).reshape(len(record["rows"]), -1)
        for bounds in ("row_low", "row_high", "column_low", "column_high"):
            record[bounds] = np.array(record[bounds])
        tables.append(Table(**record))
    return tables
