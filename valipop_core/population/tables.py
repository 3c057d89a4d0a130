"""People and partnerships as Arrow tables, in which dates are date32 and missing values are nulls."""

from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.long_tables import Columns
from valipop_core.population.columns import Partnerships, People, Population

_STORED_OTHERWISE = ("founding_date", "untracking_date", "location", "locations", "child_to_come")


def people_table(people: People) -> pa.Table:
    places = pa.array(people.locations, pa.string()).take(_to_arrow("location_id", people.location))
    table = _as_table(people).append_column("location", places)
    for name, days in (("entrance_date", people.entry), ("exit_date", np.where(people.resident, people.exit, NEVER))):
        table = table.append_column(name, _to_arrow(name, days))
    return table


def partnerships_table(partnerships: Partnerships) -> pa.Table:
    return _as_table(partnerships).append_column("child_to_come", pa.array(partnerships.child_to_come))


def population_from(people: Columns, partnerships: Columns) -> Population:
    """Files from before `child_to_come` existed have no such couples."""
    couples = _columns(Partnerships, partnerships)
    if "child_to_come" in partnerships.column_names:
        couples["child_to_come"] = partnerships.column("child_to_come").to_numpy()
    return Population(people_from(people), Partnerships(**couples))


def people_from(table: Columns) -> People:
    """Files from before `location`, `entrance_date` and `exit_date` existed have no need of them."""
    columns = _columns(People, table)
    if {"location", "entrance_date", "exit_date"} <= set(table.column_names):
        columns |= _unusual_dates(People(**columns), table) | _locations(table.column("location"))
    return People(**columns)


def column_names(kind: type[People | Partnerships]) -> dict[str, str]:
    """The table's name for each of the columns that it must have."""
    plain = (field.name for field in fields(kind) if field.name not in _STORED_OTHERWISE)
    return {name: "sex" if name == "male" else name for name in plain}


def _columns(kind: type[People | Partnerships], table: Columns) -> dict[str, Any]:
    return {field: _to_numpy(name, table.column(name)) for field, name in column_names(kind).items()}


def _unusual_dates(people: People, table: Columns) -> dict[str, Array]:
    """Most runs have none, and then they take no memory."""
    entered, left = (_to_numpy(name, table.column(name)) for name in ("entrance_date", "exit_date"))
    unusual = {"founding_date": (entered, entered > people.entry), "untracking_date": (left, left < people.exit)}
    return {name: np.where(which, days, NEVER) for name, (days, which) in unusual.items() if which.any()}


def _locations(places: pa.ChunkedArray) -> dict[str, Any]:
    if places.null_count == len(places):
        return {}
    names = sorted(pc.unique(places).drop_null().to_pylist())
    return {"location": pc.index_in(places, pa.array(names)).fill_null(NOBODY).to_numpy(), "locations": tuple(names)}


def _as_table(columns: People | Partnerships) -> pa.Table:
    stored = {name: _to_arrow(name, getattr(columns, field)) for field, name in column_names(type(columns)).items()}
    return pa.table({"id": np.arange(len(columns), dtype=np.int32), **stored})


def _to_arrow(name: str, values: Array) -> pa.Array:
    if name == "sex":
        return pa.array(["F", "M"]).take(values.astype(np.int8))
    if name.endswith("_date"):
        return pa.array(values.astype(np.int32), mask=values == NEVER).cast(pa.date32())
    if name.endswith("_id"):
        return pa.array(values.astype(np.int32), mask=values == NOBODY)
    return pa.array(values)


def _to_numpy(name: str, column: pa.ChunkedArray) -> Array:
    if name == "sex":
        column = pc.equal(column, "M")
    elif name.endswith(("_date", "_id")):
        column = column.cast(pa.int32()).fill_null(NEVER if name.endswith("_date") else NOBODY)
    return np.asarray(column.to_numpy())
