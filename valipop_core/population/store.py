"""people.parquet and partnerships.parquet, in which dates are date32 and missing values are nulls."""

from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow.parquet import ParquetFile

from valipop_core.foundation.arrays import NEVER, NOBODY, Array
from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import opened, write_table
from valipop_core.population.columns import Partnerships, People, Population

_STORED_OTHERWISE = ("founding_date", "untracking_date", "location", "locations")


def write_population(population: Population, people: PathLike, partnerships: PathLike) -> None:
    write_table(_people_table(population.people), people)
    write_table(_as_table(population.partnerships), partnerships)


def read_population(people: PathLike, partnerships: PathLike) -> Population:
    with opened(partnerships) as file:
        couples = Partnerships(**_columns(Partnerships, file, partnerships))
    return Population(read_people(people), couples)


def read_people(path: PathLike) -> People:
    """Files from before `location`, `entrance_date` and `exit_date` existed have no need of them."""
    with opened(path) as file:
        columns = _columns(People, file, path)
        if {"location", "entrance_date", "exit_date"} <= set(file.schema_arrow.names):
            columns |= _unusual_dates(People(**columns), file) | _locations(_column(file, "location"))
    return People(**columns)


def _unusual_dates(people: People, file: ParquetFile) -> dict[str, Array]:
    """Most runs have none, and then they take no memory."""
    entered, left = (_to_numpy(name, _column(file, name)) for name in ("entrance_date", "exit_date"))
    unusual = {"founding_date": (entered, entered > people.entry), "untracking_date": (left, left < people.exit)}
    return {name: np.where(which, days, NEVER) for name, (days, which) in unusual.items() if which.any()}


def _locations(places: pa.ChunkedArray) -> dict[str, Any]:
    if places.null_count == len(places):
        return {}
    names = sorted(pc.unique(places).drop_null().to_pylist())
    return {"location": pc.index_in(places, pa.array(names)).fill_null(NOBODY).to_numpy(), "locations": tuple(names)}


def _people_table(people: People) -> pa.Table:
    places = pa.array(people.locations, pa.string()).take(_to_arrow("location_id", people.location))
    table = _as_table(people).append_column("location", places)
    for name, days in (("entrance_date", people.entry), ("exit_date", np.where(people.resident, people.exit, NEVER))):
        table = table.append_column(name, _to_arrow(name, days))
    return table


def _as_table(columns: People | Partnerships) -> pa.Table:
    stored = {name: _to_arrow(name, getattr(columns, field)) for field, name in _names(type(columns)).items()}
    return pa.table({"id": np.arange(len(columns), dtype=np.int32), **stored})


def _names(kind: type) -> dict[str, str]:
    """The stored name of each column."""
    plain = (field.name for field in fields(kind) if field.name not in _STORED_OTHERWISE)
    return {name: "sex" if name == "male" else name for name in plain}


def _to_arrow(name: str, values: Array) -> pa.Array:
    if name == "sex":
        return pa.array(["F", "M"]).take(values.astype(np.int8))
    if name.endswith("_date"):
        return pa.array(values.astype(np.int32), mask=values == NEVER).cast(pa.date32())
    if name.endswith("_id"):
        return pa.array(values.astype(np.int32), mask=values == NOBODY)
    return pa.array(values)


def _columns(kind: type, file: ParquetFile, path: PathLike) -> dict[str, Any]:
    if missing := sorted({"id", *_names(kind).values()} - set(file.schema_arrow.names)):
        raise ValipopError(f"{path}: these columns are missing: {', '.join(missing)}.")
    if not np.array_equal(_column(file, "id").to_numpy(), np.arange(file.metadata.num_rows, dtype=np.int32)):
        raise ValipopError(f"{path}: the ids are not the row numbers, so rows were removed or reordered.")
    return {field: _to_numpy(name, _column(file, name)) for field, name in _names(kind).items()}


def _column(file: ParquetFile, name: str) -> pa.ChunkedArray:
    return file.read([name])[name]


def _to_numpy(name: str, column: pa.ChunkedArray) -> Array:
    if name == "sex":
        column = pc.equal(column, "M")
    elif name.endswith(("_date", "_id")):
        column = column.cast(pa.int32()).fill_null(NEVER if name.endswith("_date") else NOBODY)
    return np.asarray(column.to_numpy())
