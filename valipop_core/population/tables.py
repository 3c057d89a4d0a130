"""People and partnerships as Arrow tables, in which dates are date32 and missing values are nulls."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.long_tables import Columns, pieces_of
from valipop_core.population.columns import Partnerships, People, Population
from valipop_core.population.selections import SomePeople

_STORED_OTHERWISE = ("founding_date", "untracking_date", "location", "locations", "child_to_come")
_ALL = slice(None)


def people_table(people: People, rows: slice = _ALL) -> pa.Table:
    some = SomePeople(people, rows)
    places = pa.array(people.locations, pa.string()).take(_to_arrow("location_id", some.location))
    table = _as_table(people, rows).append_column("location", places)
    for name, days in (("entrance_date", some.entry), ("exit_date", np.where(some.resident, some.exit, NEVER))):
        table = table.append_column(name, _to_arrow(name, days))
    return table


def partnerships_table(partnerships: Partnerships, rows: slice = _ALL) -> pa.Table:
    return _as_table(partnerships, rows).append_column("child_to_come", pa.array(partnerships.child_to_come[rows]))


def population_from(people: Columns, partnerships: Columns) -> Population:
    return Population(people_from(people), _PartnershipsOnDemand.of(partnerships))


def people_from(table: Columns) -> People:
    return _PeopleOnDemand.of(table)


def column_names(kind: type[People | Partnerships]) -> dict[str, str]:
    """The table's name for each of the columns that it must have."""
    plain = (field.name for field in fields(kind) if field.name not in _STORED_OTHERWISE)
    return {name: "sex" if name == "male" else name for name in plain}


def pieces_with_rows(table: Columns, name: str) -> Iterator[tuple[slice, Array]]:
    """A column as it is held in memory, piece by piece. There is at least one piece."""
    first = 0
    for piece in pieces_of(table, name) if table.num_rows else [table.column(name)]:
        yield slice(first, first + len(piece)), _to_numpy(name, piece)
        first += len(piece)


class _OnDemand:
    """Takes each column from the table when it is first used. Most stages use few, and memory is scarce."""

    _table: Columns
    _names: dict[str, str]

    @classmethod
    def of(cls, table: Columns) -> Self:
        columns = object.__new__(cls)
        vars(columns).update(_table=table, _names=column_names(cls))  # type: ignore[arg-type]
        return columns

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("_names", ()):
            raise AttributeError(name)
        return vars(self).setdefault(name, self._read(self._names[name]))

    def _read(self, name: str) -> Array:
        column = np.empty(0)
        for rows, values in pieces_with_rows(self._table, name):
            column = column if rows.start else np.empty(self._table.num_rows, values.dtype)
            column[rows] = values
        return column


class _PartnershipsOnDemand(_OnDemand, Partnerships):
    @cached_property
    def child_to_come(self) -> Array:
        """Files from before this column existed have no such couples."""
        return self._read("child_to_come") if "child_to_come" in self._table.column_names else np.zeros(len(self), bool)


class _PeopleOnDemand(_OnDemand, People):
    """Files from before `location`, `entrance_date` and `exit_date` existed have no need of them."""

    @cached_property
    def founding_date(self) -> Array:
        return self._where_unusual("entrance_date", lambda days, some: days > some.here_since)

    @cached_property
    def untracking_date(self) -> Array:
        return self._where_unusual(
            "exit_date", lambda days, some: days < np.minimum(some.death_date, some.emigration_date)
        )

    @cached_property
    def locations(self) -> tuple[str, ...]:
        places = self._table.column("location") if "location" in self._table.column_names else pa.nulls(0)
        return tuple(sorted(pc.unique(places).drop_null().to_pylist())) if places.null_count < len(places) else ()

    @cached_property
    def location(self) -> Array:
        if not self.locations:
            return np.broadcast_to(np.int32(NOBODY), len(self))
        positions = pc.index_in(self._table.column("location"), pa.array(self.locations))
        return np.asarray(positions.fill_null(NOBODY).to_numpy())

    def _where_unusual(self, name: str, is_unusual: Callable[[Array, People], Array]) -> Array:
        """The stored days that other columns do not explain. Most runs have none, and then they take no memory."""
        unusual = np.broadcast_to(np.int32(NEVER), len(self))
        for rows, days in pieces_with_rows(self._table, name) if name in self._table.column_names else ():
            if (which := is_unusual(days, SomePeople(self, rows))).any():
                unusual = unusual if unusual.flags.writeable else unusual.copy()
                unusual[rows][which] = days[which]
        return unusual


def _as_table(columns: People | Partnerships, rows: slice) -> pa.Table:
    names = column_names(type(columns))
    stored = {name: _to_arrow(name, getattr(columns, field)[rows]) for field, name in names.items()}
    return pa.table({"id": np.arange(*rows.indices(len(columns)), dtype=np.int32), **stored})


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
        coded = isinstance(column, pa.DictionaryArray)
        column = pc.equal(column.dictionary, "M").take(column.indices) if coded else pc.equal(column, "M")
    elif name.endswith(("_date", "_id")):
        column = column.cast(pa.int32()).fill_null(NEVER if name.endswith("_date") else NOBODY)
    return np.asarray(column.to_numpy(zero_copy_only=False))
