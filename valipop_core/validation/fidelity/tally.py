"""Events observed and events due, for one property, by epoch, age and column."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from valipop_core.inputs.periods import Schedule
from valipop_core.inputs.properties import Layout, Property
from valipop_core.inputs.tables import NO_CELL, Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE, year_of

OUTSIDE = "outside the table"
CORRECTED_STEP = 2
"""A factor on the variance of a count within one step, which also makes up for the luck of the step before."""


class Tallies(NamedTuple):
    """A row for each cell, and the folders of the properties that were counted, of which some may have no row."""

    cells: pd.DataFrame
    properties: list[str]


@dataclass(frozen=True)
class Events:
    """Trials or events. `value` is what the table's columns count, where it has any."""

    day: Array
    age: Array
    count: Array | int = 1
    value: Array | None = None


class Grid:
    """Lays one property's tables over the epochs. Arrays run over epoch, age and column.

    The last column gathers events that no column of the table covers. For a table by year, the second
    axis counts years from the epoch's first instead of ages.
    """

    def __init__(self, schedule: Schedule, edges: Array) -> None:
        self._edges = edges
        self._tables = [schedule.at(day) for day in edges[:-1]]
        outside = len(self._tables)
        self._epoch_of_day = np.repeat([outside, *range(outside), outside], [1, *np.diff(edges), 1])
        self.shape = (len(self._tables), MAX_AGE + 1, max(len(table.columns) for table in self._tables) + 1)
        self._rows = np.array([_rows(table, day) for table, day in zip(self._tables, edges, strict=False)])
        self.rates = np.zeros(self.shape)
        for epoch, (table, rows) in enumerate(zip(self._tables, self._rows, strict=True)):
            self.rates[epoch, :, : len(table.columns)] = table.values[rows] * (rows != NO_CELL)[:, None]

    def epoch_of(self, days: Array) -> Array:
        """A day before the first epoch or after the last gives the number of epochs."""
        return np.asarray(self._epoch_of_day.take(days - (int(self._edges[0]) - 1), mode="clip"))

    def years_into_epoch(self, days: Array) -> Array:
        return np.asarray(year_of(days) - year_of(self._edges)[self.epoch_of(days)])

    def count(self, batches: Iterable[Events]) -> Array:
        epochs, ages, columns = self.shape
        counts = np.zeros((epochs + 1) * ages * columns)
        for events in batches:
            epoch = self.epoch_of(events.day)
            cells = (epoch * ages + events.age * (epoch < epochs)) * columns
            if events.value is not None:
                values = np.arange(int(events.value.max(initial=0)) + 1)
                column_of = np.array([table.column_of(values) for table in self._tables]) % columns
                cells += column_of.take(epoch * len(values) + events.value, mode="clip")
            counts += np.bincount(cells, np.broadcast_to(events.count, cells.shape), len(counts))
        return counts.reshape(-1, ages, columns)[:-1]

    def column_lows(self) -> Array:
        """By epoch and column, shaped to multiply `rates`."""
        lows = [np.pad(table.column_low, (0, self.shape[2] - len(table.columns))) for table in self._tables]
        return np.array(lows)[:, None, :]

    def tally(
        self, observed: Array, exposure: Array, *, trials: bool, due: Array | None = None, clustering: Array | float = 1
    ) -> pd.DataFrame:
        """`exposure` counts trials, or else years. `clustering` is the factor on the count's variance."""
        due = self.rates * exposure if due is None else due
        in_total = self._in_total()
        exposure = exposure * np.ones(self.shape)
        # The columns of a row of shares divide the same trials, so a sum over them must count those once.
        sharing = np.maximum((in_total & (due > 0)).sum(axis=2, keepdims=True), 1) if self._tables[0].prop.shares else 1
        figures = {
            "observed": observed,
            "expected": due,
            "exposure": exposure * (due > 0),
            "trials": np.where(due > 0, exposure if trials else np.inf, 0),
            "trials_in_total": np.where(due > 0, exposure / sharing if trials else np.inf, 0),
            "clustered": due * clustering,
            "in_total": in_total,
        }
        kept = (observed > 0) | (due > 0)
        return self._labels(*np.nonzero(kept)).assign(**{name: values[kept] for name, values in figures.items()})

    def first_ages(self) -> Array:
        """By epoch and age, whether a row of the table starts there."""
        return np.asarray(np.diff(self._rows, prepend=NO_CELL - 1) != 0)[..., None]

    def tally_rows(self, observed: Array, years: Array) -> pd.DataFrame:
        """As `tally`, with each row's events and years together at its first age."""
        first = np.maximum.accumulate(self.first_ages()[..., 0] * np.arange(self.shape[1]), axis=1)
        sums = np.zeros((2, *self.shape))
        for own, values in zip(sums, (observed, years), strict=True):
            np.add.at(own, (np.arange(self.shape[0])[:, None], first), values)
        return self.tally(*sums, trials=False)

    def _in_total(self) -> Array:
        """Shares always add up, so their total is of the events outside each row's likeliest column."""
        if not self._tables[0].prop.shares:
            return np.ones(self.shape, bool)
        return np.asarray(np.arange(self.shape[2]) != self.rates.argmax(axis=2)[..., None])

    def _labels(self, epochs: Array, ages: Array, columns: Array) -> pd.DataFrame:
        def texts(lists: list[list[str]], positions: Array) -> Array:
            width = max(map(len, lists)) + 1  # The last stands for NO_CELL, and for the column of all others.
            return np.asarray(
                np.array([own + [OUTSIDE] * (width - len(own)) for own in lists], object)[epochs, positions]
            )

        rows, tables = self._rows[epochs, ages], self._tables
        lows = np.array([table.row_low[own] for table, own in zip(tables, self._rows, strict=True)], np.int64)
        frame = pd.DataFrame(
            {
                "file": np.array([table.file for table in tables], object)[epochs],
                "row": texts([table.rows for table in tables], rows),
                "row_low": np.where(rows == NO_CELL, ages, lows[epochs, ages]),
                "column": texts([table.columns for table in tables], columns),
            }
        )
        return frame.assign(
            property=self._tables[0].prop.folder, decade=year_of(self._edges)[epochs] // 10 * 10, age=ages
        )


def plain_tally(
    prop: Property, files: list[str], rows: list[str], days: Array, observed: Array, expected: Array, clustering: float
) -> pd.DataFrame:
    """As `Grid.tally`, for Poisson counts in rows that are not ages. Each counts in the decade of its day."""
    labels = {"file": files, "row": rows, "row_low": 0, "column": "", "property": prop.folder}
    counts = {"observed": observed, "expected": expected, "exposure": expected, "clustered": expected * clustering}
    others = {"trials": np.inf, "trials_in_total": np.inf, "in_total": True}
    return pd.DataFrame(labels | {"decade": year_of(days) // 10 * 10, "age": 0} | counts | others)


def counted_days(batches: Iterable[Array], first: int, end: int) -> Array:
    """How many events each day from `first` up to `end` has."""
    counts = np.zeros(end - first, np.int64)
    for days in batches:
        counts += np.bincount(days[(days >= first) & (days < end)] - first, minlength=len(counts))
    return counts


def _rows(table: Table, first_day: int) -> Array:
    if table.prop.layout is Layout.BY_YEAR:
        return table.row_of_year(year_of(first_day) + np.arange(MAX_AGE + 1))
    return table.filled_row_of_age if table.prop.shares else table.row_of_age
