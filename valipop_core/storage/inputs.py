"""The Parquet form in which stages hand on the parsed inputs."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date

import numpy as np
import pyarrow as pa

from valipop_core.inputs.periods import Rates, assign_periods, schedules
from valipop_core.inputs.properties import PROPERTIES, WITH_OWN_READERS
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.tables import Table
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.files import PathLike
from valipop_core.storage.parquet import read_table, write_table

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
    properties = {prop.folder: prop for prop in (*PROPERTIES, *WITH_OWN_READERS)}
    tables = []
    stored = read_table(path)
    for record, values in zip(stored.drop_columns("values").to_pylist(), stored["values"], strict=True):
        record["prop"] = properties[record["prop"]]
        record["values"] = np.array(values.values).reshape(len(record["rows"]), -1)
        for bounds in ("row_low", "row_high", "column_low", "column_high"):
            record[bounds] = np.array(record[bounds])
        tables.append(Table(**record))
    return tables


def read_rates(parsed: PathLike, periods: PathLike) -> Rates:
    return schedules(read_tables(parsed), read_table(periods))


def assign_rates(
    parsed: PathLike, start: str, end: str, months: int, listing: PathLike | None = None, stored: PathLike | None = None
) -> Rates:
    """The tables over time. Which file serves which years goes to `listing`, and for `read_rates` to `stored`."""
    tables = read_tables(parsed)
    periods = assign_periods(tables, date.fromisoformat(start), date.fromisoformat(end), months)
    if listing:
        write_csv(periods, listing)
    if stored:
        write_table(periods, stored)
    return schedules(tables, periods)


def write_structure(structure: Structure, path: PathLike) -> None:
    write_table(pa.table({field.name: [getattr(structure, field.name)] for field in fields(Structure)}), path)


def read_structure(path: PathLike) -> Structure:
    (stored,) = read_table(path).to_pylist()
    arrays = {name: np.array(stored[name]) for name in ("location", "male", "age_start", "age_end", "share")}
    return Structure(**stored | arrays | {"locations": tuple(stored["locations"])})


def read_structure_if_any(paths: Sequence[PathLike]) -> Structure | None:
    """A rule's input lists no structure for a burn-in."""
    return read_structure(paths[0]) if paths else None
