"""Reads back our own long CSV files."""

from collections import Counter
from collections.abc import Container, Iterator
from contextlib import contextmanager

import pyarrow as pa
from pyarrow import csv

from valipop_core.storage.files import PathLike, damaged


def read_csv_columns(path: PathLike, columns: list[str], numbers: Container[str]) -> pa.Table:
    """Those that are not whole `numbers` are text, whatever they look like."""
    types = {name: pa.int32() if name in numbers else pa.string() for name in columns}
    with _batches(path, types) as batches:
        return batches.read_all()


def count_filled(path: PathLike, columns: list[str]) -> tuple[Counter[str], int]:
    """The cells that are not empty in each of these columns, and the rows."""
    filled, rows = Counter[str](), 0
    with _batches(path, dict.fromkeys(columns, pa.string())) as batches:
        for batch in batches:
            filled.update({name: len(batch) - batch[name].null_count for name in columns})
            rows += len(batch)
    return filled, rows


@contextmanager
def _batches(path: PathLike, types: dict[str, pa.DataType]) -> Iterator[pa.RecordBatchReader]:
    converting = csv.ConvertOptions(
        include_columns=list(types), column_types=types, null_values=[""], strings_can_be_null=True
    )
    try:
        yield csv.open_csv(path, None, csv.ParseOptions(newlines_in_values=True), converting)
    except (OSError, pa.ArrowInvalid, pa.ArrowKeyError) as error:
        raise damaged(path, error) from error
