"""people.parquet and partnerships.parquet, in which dates are date32 and missing values are nulls."""

from dataclasses import fields
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.foundation.arrays import NEVER, NOBODY, Array
from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import read_table, write_table
from valipop_core.population.columns import Partnerships, People, Population

Columns = TypeVar("Columns", People, Partnerships)


def write_population(population: Population, people: PathLike, partnerships: PathLike) -> None:
    write_table(_as_table(population.people), people)
    write_table(_as_table(population.partnerships), partnerships)


def read_population(people: PathLike, partnerships: PathLike) -> Population:
    return Population(read_people(people), _read(Partnerships, partnerships))


def read_people(path: PathLike) -> People:
    return _read(People, path)


def _as_table(columns: People | Partnerships) -> pa.Table:
    stored = {name: _to_arrow(name, getattr(columns, field)) for field, name in _names(type(columns)).items()}
    return pa.table({"id": np.arange(len(columns), dtype=np.int32), **stored})


def _names(kind: type) -> dict[str, str]:
    """The stored name of each column."""
    return {field.name: "sex" if field.name == "male" else field.name for field in fields(kind)}


def _to_arrow(name: str, values: Array) -> pa.Array:
    if name == "sex":
        return pa.array(["F", "M"]).take(values.astype(np.int8))
    if name.endswith("_date"):
        return pa.array(values.astype(np.int32), mask=values == NEVER).cast(pa.date32())
    if name.endswith("_id"):
        return pa.array(values.astype(np.int32), mask=values == NOBODY)
    return pa.array(values)


def _read(kind: type[Columns], path: PathLike) -> Columns:
    table = read_table(path)
    if missing := sorted({"id", *_names(kind).values()} - set(table.column_names)):
        raise ValipopError(f"{path}: these columns are missing: {', '.join(missing)}.")
    if not np.array_equal(table["id"].to_numpy(), np.arange(len(table))):
        raise ValipopError(f"{path}: the ids are not the row numbers, so rows were removed or reordered.")
    return kind(**{field: _to_numpy(name, table[name]) for field, name in _names(kind).items()})


def _to_numpy(name: str, column: pa.ChunkedArray) -> Array:
    if name == "sex":
        column = pc.equal(column, "M")
    elif name.endswith(("_date", "_id")):
        column = column.cast(pa.int32()).fill_null(NEVER if name.endswith("_date") else NOBODY)
    return np.asarray(column.to_numpy())
