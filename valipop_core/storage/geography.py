"""parishes.parquet, in which a parish's number is its row's."""

from collections.abc import Sequence

import pyarrow as pa

from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.storage.files import PathLike
from valipop_core.storage.parquet import read_table

_NUMBERS = ("latitude", "longitude", "size")
PARISHES = pa.schema({"name": pa.string(), "county": pa.string()} | dict.fromkeys(_NUMBERS, pa.float64()))


def parishes_table(parishes: Parishes) -> pa.Table:
    return pa.table(
        [parishes.names, parishes.counties, *(getattr(parishes, name) for name in _NUMBERS)], schema=PARISHES
    )


def read_parishes(path: PathLike) -> Parishes:
    table = read_table(path)
    names, counties = tuple(table["name"].to_pylist()), tuple(table["county"].to_pylist())
    return Parishes(names, counties, *(table[column].to_numpy().copy() for column in _NUMBERS))


def read_parishes_if_any(paths: Sequence[PathLike]) -> Parishes:
    """A rule's input lists none where the stage needs none."""
    return read_parishes(paths[0]) if paths else NO_PARISHES
