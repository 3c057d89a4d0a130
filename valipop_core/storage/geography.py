"""parishes.parquet, in which a parish's number is its row's."""

import pyarrow as pa

from valipop_core.geography.parishes import Parishes
from valipop_core.storage.files import PathLike
from valipop_core.storage.parquet import read_table, write_table

_NUMBERS = ("latitude", "longitude", "size")


def parishes_table(parishes: Parishes) -> pa.Table:
    name, county = pa.array(parishes.names, pa.string()), pa.array(parishes.counties, pa.string())
    return pa.table({"name": name, "county": county} | {column: getattr(parishes, column) for column in _NUMBERS})


def write_parishes(parishes: Parishes, path: PathLike) -> None:
    write_table(parishes_table(parishes), path)


def read_parishes(path: PathLike) -> Parishes:
    table = read_table(path)
    names, counties = tuple(table["name"].to_pylist()), tuple(table["county"].to_pylist())
    return Parishes(names, counties, *(table[column].to_numpy().copy() for column in _NUMBERS))
