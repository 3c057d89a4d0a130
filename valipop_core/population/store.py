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

_STORED_NAMES = {"male": "sex"}


def write_population(population: Population, people: PathLike, partnerships: PathLike) -> None:
    write_table(_as_table(population.people), people)
    write_table(_as_table(population.partnerships), partnerships)


def read_population(people: PathLike, partnerships: PathLike) -> Population:
    return Population(read_people(people), _read(Partnerships, partnerships))


def read_people(path: PathLike) -> People:
    return _read(People, path)


def _as_table(columns: People | Partnerships) -> pa.Table:
    stored = {
        _STORED_NAMES.get(field.name, field.name): _to_arrow(
            getattr(columns, field.name), field.metadata["kind"]
        )
        for field in fields(columns)
    }
    return pa.table({"id": np.arange(len(columns), dtype=np.int32), **stored})


def _to_arrow(values: Array, kind: str) -> pa.Array:
    if kind == "sex":
        return pa.array(["F", "M"]).take(values.astype(np.int8))
    if kind == "date":
        return pa.array(values.astype(np.int32), mask=values == NEVER).cast(pa.date32())
    if kind == "id":
        return pa.array(values.astype(np.int32), mask=values == NOBODY)
    return pa.array(values)


def _read(kind: type[Columns], path: PathLike) -> Columns:
    table = read_table(path)
    names = {field.name: _STORED_NAMES.get(field.name, field.name) for field in fields(kind)}
    missing = sorted({"id", *names.values()} - set(table.column_names))
    if missing:
        raise ValipopError(f"{path}: these columns are missing: {', '.join(missing)}.")
    if not np.array_equal(table["id"].to_numpy(), np.arange(len(table))):
        raise ValipopError(f"{path}: the ids are not the row numbers, so rows were removed or reordered.")
    return kind(**{f.name: _to_numpy(table[names[f.name]], f.metadata["kind"]) for f in fields(kind)})


def _to_numpy(column: pa.ChunkedArray, kind: str) -> Array:
    if kind == "sex":
        column = pc.equal(column, "M")
    elif kind != "plain":
        column = column.cast(pa.int32()).fill_null(NEVER if kind == "date" else NOBODY)
    return np.asarray(column.to_numpy())
