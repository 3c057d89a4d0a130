"""people.parquet and partnerships.parquet, in which dates are date32 and missing values are nulls."""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.foundation.arrays import NEVER, NOBODY, Array
from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import read_table, write_table
from valipop_core.population.columns import Partnerships, People, Population

Columns = TypeVar("Columns", People, Partnerships)

_STORED_OTHERWISE = ("founding_date", "untracking_date", "location", "locations")


def write_population(population: Population, people: PathLike, partnerships: PathLike) -> None:
    write_table(_people_table(population.people), people)
    write_table(_as_table(population.partnerships), partnerships)


def read_population(people: PathLike, partnerships: PathLike) -> Population:
    return Population(read_people(people), _from_table(Partnerships, read_table(partnerships), partnerships))


def read_people(path: PathLike) -> People:
    """Files from before `location`, `entrance_date` and `exit_date` existed have no need of them."""
    table = read_table(path)
    people = _from_table(People, table, path)
    if not {"location", "entrance_date", "exit_date"} <= set(table.column_names):
        return people
    entered, left = (_to_numpy(name, table[name]) for name in ("entrance_date", "exit_date"))
    places = table["location"].cast(pa.string())
    names = sorted(pc.unique(places).drop_null().to_pylist())
    return replace(
        people,
        founding_date=np.where(entered > people.entry, entered, NEVER),
        untracking_date=np.where(left < people.exit, left, NEVER),
        location=pc.index_in(places, pa.array(names, pa.string())).fill_null(NOBODY).to_numpy(),
        locations=tuple(names),
    )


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


def _from_table(kind: type[Columns], table: pa.Table, path: PathLike) -> Columns:
    if missing := sorted({"id", *_names(kind).values()} - set(table.column_names)):
        raise ValipopError(f"{path}: these columns are missing: {', '.join(missing)}.")
    if not np.array_equal(table["id"].to_numpy(), np.arange(len(table))):
        raise ValipopError(f"{path}: the ids are not the row numbers, so rows were removed or reordered.")
    columns: dict[str, Any] = {field: _to_numpy(name, table[name]) for field, name in _names(kind).items()}
    return kind(**columns)


def _to_numpy(name: str, column: pa.ChunkedArray) -> Array:
    if name == "sex":
        column = pc.equal(column, "M")
    elif name.endswith(("_date", "_id")):
        column = column.cast(pa.int32()).fill_null(NEVER if name.endswith("_date") else NOBODY)
    return np.asarray(column.to_numpy())
