"""Reads back our own long CSV files."""

import pyarrow as pa
from pyarrow import csv

from valipop_core.storage.files import PathLike, damaged


def read_csv_columns(path: PathLike, columns: list[str]) -> pa.Table:
    parsing, converting = csv.ParseOptions(newlines_in_values=True), csv.ConvertOptions(include_columns=columns)
    try:
        return csv.read_csv(path, parse_options=parsing, convert_options=converting)
    except (OSError, pa.ArrowInvalid, pa.ArrowKeyError) as error:
        raise damaged(path, error) from error
