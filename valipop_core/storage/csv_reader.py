"""Reads back our own long CSV files."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from valipop_core.numerics.csv_text import as_typed
from valipop_core.storage.files import PathLike, damaged


def read_csv_columns(path: PathLike, columns: list[str], numbers: Container[str]) -> pa.Table:
    """Those that are not whole `numbers` are text, whatever they look like."""
    types = {name: pa.int32() if name in numbers else pa.string() for name in columns}
    with _batches(path, types) as batches:
        return batches.read_all()


def read_csv_frame(path: PathLike, types: Mapping[str, Any]) -> pd.DataFrame:
    """These columns, with these types of pandas'. Only an empty field is missing."""
    try:
        return pd.read_csv(path, usecols=list(types), dtype=dict(types), keep_default_na=False, na_values=[""])
    except (OSError, ValueError) as error:
        raise damaged(path, error) from error


def text_batches(file: Path | BytesIO) -> Iterator[pa.Table]:
    """Every column as the text that was typed, without the apostrophe that guards a formula. There is at least one."""
    with file.open("rb") if isinstance(file, Path) else file as content:
        try:
            headings = csv.read_csv(BytesIO(content.readline())).column_names
            content.seek(0)
            types = dict.fromkeys(headings, pa.string())
            converting = csv.ConvertOptions(column_types=types, null_values=[""], strings_can_be_null=True)
            batches = csv.open_csv(content, None, csv.ParseOptions(newlines_in_values=True), converting)
            for batch in chain([pa.RecordBatch.from_pylist([], batches.schema)], batches):
                yield pa.table([as_typed(column) for column in batch.columns], names=headings)
        except pa.ArrowInvalid as error:
            raise damaged(str(file), error) from error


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
