"""Which file serves which years."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

import numpy as np
import pyarrow as pa

from valipop_core.inputs.properties import Property
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import day_number, spans

_STORED = pa.schema(
    {"property": pa.string(), "start": pa.date32(), "end": pa.date32(), "file": pa.string(), "year": pa.int64()}
)


def assign_periods(tables: list[Table], start: date, end: date, months: int) -> pa.Table:
    """A row for each run of periods that share a file. `end` is the first day that a row does not cover."""
    # A start from a structure has no years before t0, but still needs the tables of its first day.
    periods = spans(start, max(end, start + timedelta(days=1)), months)
    rows = []
    for prop in dict.fromkeys(table.prop for table in tables):
        files = sorted((table for table in tables if table.prop is prop), key=lambda table: table.year or 0)
        years = [table.year or 0 for table in files]
        # The choice uses the period's own end, not the run's, so that moving tE changes no earlier year.
        places = (bisect(years, period_end.year) for _, period_end in periods)
        chosen = [nearest_table(files[max(i - 1, 0) : i + 1], day) for i, (_, day) in zip(places, periods, strict=True)]
        for table, pairs in groupby(zip(chosen, periods, strict=True), key=lambda pair: pair[0]):
            served = [period for _, period in pairs]
            rows.append((prop.folder, served[0][0], min(served[-1][1], end), table.file, table.year))
    return pa.Table.from_pylist([dict(zip(_STORED.names, row, strict=True)) for row in rows], _STORED)


def nearest_table(tables: list[Table], day: date) -> Table:
    """The table whose YEAR begins nearest to `day`, the later on a tie."""
    month = 12 * day.year + day.month - 1 + (day.day - 1) / 31
    return min(tables, key=lambda table: (abs(12 * (table.year or 0) - month), -(table.year or 0)))


@dataclass(frozen=True)
class Schedule:
    """One property's tables in order of time. The first and the last also serve any date outside the run."""

    starts: Array
    tables: list[Table]

    def at(self, day: int) -> Table:
        return self.tables[int(self.index_at(day))]

    def index_at(self, days: Array | int) -> Array:
        return np.asarray(np.searchsorted(self.starts[1:], days, side="right"))

    def split(self, days: Array) -> Iterator[tuple[Table, Array]]:
        """Each table with the positions of the days that it serves."""
        index = self.index_at(days)
        for i, table in enumerate(self.tables):
            yield table, np.flatnonzero(index == i)


Rates = dict[Property, Schedule]
"""An optional property whose folder is absent has no entry."""


def schedules(tables: list[Table], periods: pa.Table) -> Rates:
    """The tables over time, from the rows that `assign_periods` gave."""
    by_file = {table.file: table for table in tables}
    rates = {}
    for prop, group in groupby(periods.to_pylist(), key=lambda row: by_file[row["file"]].prop):
        rows = list(group)
        starts = np.array([day_number(row["start"]) for row in rows])
        rates[prop] = Schedule(starts, [by_file[row["file"]] for row in rows])
    return rates


def rates_between(tables: list[Table], start: date, end: date, months: int) -> Rates:
    """Each property's tables over time, with a choice of file every so many months."""
    return schedules(tables, assign_periods(tables, start, end, months))
