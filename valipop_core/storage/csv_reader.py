"""Reads back our own long CSV files."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow as pa
from pyarrow import csv

from valipop_core.storage.files import PathLike, damaged


def read_csv_columns(path: PathLike, columns: list[str]) -> pa.Table:
    with _batches(path, include_columns=columns) as batches:
        return batches.read_all()


def count_filled(path: PathLike, columns: list[str]) -> tuple[Counter[str], int]:
    """The cells that are not empty in each of these columns, and the rows."""
    as_text = {"column_types": dict.fromkeys(columns, pa.string()), "null_values": [""], "strings_can_be_null": True}
    filled, rows = Counter[str](), 0
    with _batches(path, include_columns=columns, **as_text) as batches:
        for batch in batches:
            filled.update({name: len(batch) - batch[name].null_count for name in columns})
            rows += len(batch)
    return filled, rows


@contextmanager
def _batches(path: PathLike, **converting: Any) -> Iterator[pa.RecordBatchReader]:
    try:
        yield csv.open_csv(path, None, csv.ParseOptions(newlines_in_values=True), csv.ConvertOptions(**converting))
    except (OSError, pa.ArrowInvalid, pa.ArrowKeyError) as error:
        raise damaged(path, error) from error
