"""CSV files, written in batches."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa

from valipop_core.numerics.csv_text import bytes_of, csv_lines, escaped
from valipop_core.numerics.long_tables import Batched
from valipop_core.storage.files import PathLike, write_bytes


def write_csv(table: Batched | pa.Table, path: PathLike) -> None:
    """A null is written as an empty field."""
    write_bytes(csv_bytes(table), path)


def write_csvs(tables: Mapping[str, Batched | pa.Table], folder: PathLike, threads: int = 1) -> None:
    """Each table becomes a file with its name, such as birth_records.csv. With threads, several are made at once."""
    paths = [Path(folder, f"{name}.csv") for name in tables]
    with ThreadPoolExecutor(threads) as pool:
        list((pool.map if threads > 1 else map)(write_csv, tables.values(), paths))


def csv_bytes(table: Batched | pa.Table) -> Iterator[bytes | memoryview]:
    """The file's content, piece by piece."""
    if not isinstance(table, Batched):
        table = Batched(table.column_names, (batch.columns for batch in table.to_batches()))
    yield f"{csv_line(table.headings)}\n".encode()
    for columns in table.batches:
        if len(columns[0]):
            yield bytes_of(csv_lines(columns))[1].data


def csv_line(fields: Iterable[str]) -> str:
    """One row, without its line ending."""
    return ",".join(escaped(pa.array(fields, pa.string())).to_pylist())
