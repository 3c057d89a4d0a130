"""Reads a contingency table from a file, ours or the Java program's, for one of the score's models."""

from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from valipop_core.errors import quoted, refusal
from valipop_core.limits import MAX_SOURCE_BYTES
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet, find_header, first_row_where, keyword
from valipop_core.reading.text import read_lines
from valipop_core.validation.gee_models import MODELS, NUMERIC_COLUMNS

_NAMES_OF_2026 = {
    "death": "death-contingency-table.csv",
    "ob": "birth-contingency-table.csv",
    "part": "partnership-contingency-table.csv",
    "mb": "multiple-birth-contingency-table.csv",
    "sep": "separation-contingency-table.csv",
}
_HEADINGS_OF_2026 = {"NPA": "PartnerAge", "freq": "Frequency"}
_LABELS = {
    "Source": {"sim": "SIM", "stat": "STAT", "simulated": "SIM"},
    "Sex": {"f": "F", "m": "M"},
    "Separated": {"na": "NA", "no": "NO", "yes": "YES"},
    **{name: {"false": "false", "true": "true"} for name in ("Died", "CIY")},
}
"""A spreadsheet turns true into TRUE. Any label that is not here would silently become a level of its own."""


def find_contingency_table(folder: Path, table: str) -> pd.DataFrame | None:
    """The rows of the folder's file for `table`, plain or gzipped, or None if it has none."""
    old, new = (_plain_or_gzipped(folder / name) for name in (f"{table}-CT.csv", _NAMES_OF_2026[table]))
    if old and new:
        raise refusal(str(folder), None, f"{old.name} and {new.name} are two names of one table. Keep one.")
    path = old or new
    return read_contingency_table(path, table) if path else None


def _plain_or_gzipped(path: Path) -> Path | None:
    return next(filter(Path.is_file, (path, path.with_name(f"{path.name}.gz"))), None)


def read_contingency_table(path: Path, table: str) -> pd.DataFrame:
    """The columns that the model of `table` needs."""
    lines = read_lines(path, str(path), MAX_SOURCE_BYTES)
    headings = {name: _heading_of(name, lines, path) for name in MODELS[table].columns}
    header, separator = find_header(lines, str(path), list(headings.values()))
    sheet, rows = Sheet(str(path), separator, [], header, []), _cells(lines, header.line, separator, path)[1:]
    rows.index += header.line
    filled = (rows != "").any(axis=1)
    rows = rows if filled.all() else rows[filled]
    columns = {name: rows[sheet.column(heading)].rename(heading) for name, heading in headings.items()}
    return pd.DataFrame({name: _each_checked_once(name, column, path) for name, column in columns.items()})


def _cells(lines: list[str], first_line: int, separator: str, path: Path) -> pd.DataFrame:
    """From the header on. These tables are long and hold no free text, so a library may split them."""
    text = "\n".join(lines).encode()
    # Arrow is several times as fast as pandas, but knows only rows of one width, without padding.
    if first_line == 1 and b" " not in text and b'"' not in text:
        names = [str(column) for column in range(lines[0].count(separator) + 1)]
        with suppress(pa.ArrowInvalid):
            table = csv.read_csv(
                BytesIO(text),
                csv.ReadOptions(column_names=names, use_threads=False),
                csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
            )
            return pd.DataFrame(table.to_pandas(use_threads=False).rename(columns=int))
    options: dict[str, Any] = {"keep_default_na": False, "skip_blank_lines": False, "skipinitialspace": True}
    try:
        return pd.read_csv(BytesIO(text), sep=separator, header=None, skiprows=first_line - 1, dtype=object, **options)
    except ValueError as error:
        raise refusal(str(path), None, f"the rows do not fit the header ({str(error).strip()}).") from error


def _heading_of(column: str, lines: list[str], path: Path) -> str:
    """The column's name in the Java program of 2026 if the table uses that, and otherwise its old one."""
    new = _HEADINGS_OF_2026.get(column)
    found = new and first_row_where(lines, lambda row: len(row.cells) > 2 and keyword(new) in map(keyword, row.cells))
    if not (new and found):
        return column
    if keyword(column) in map(keyword, found[0].cells):
        raise refusal(str(path), found[0].line, f"{column} and {new} are two names of one column. Keep one.")
    return new


def _each_checked_once(name: str, column: "pd.Series[str]", path: Path) -> "pd.Series[Any]":
    """`name` is ours for the column, which itself has the file's heading for messages."""
    if name == "freq":
        with suppress(pa.ArrowInvalid):
            counts = pd.Series(np.asarray(pa.array(column, pa.large_string()).cast(pa.float64())), column.index)
            if np.isfinite(counts).all():
                return counts
    position = pd.factorize(column, use_na_sentinel=False)[0]
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(position), prepend=-1))
    distinct = column.iloc[firsts].astype(str).fillna("").str.strip()
    return _checked(name, distinct, path).take(position).set_axis(column.index)


def _checked(name: str, column: "pd.Series[str]", path: Path) -> "pd.Series[str] | pd.Series[float]":
    if name in NUMERIC_COLUMNS:
        numbers = pd.Series(read_numbers(list(column), whole=name != "freq"), column.index)
        _refuse(column, ~(numbers.abs() < np.inf), "a number", path)
        return numbers
    if labels := _LABELS.get(name):
        known = column.str.lower().map(labels)
        _refuse(column, known.isna(), f"one of {', '.join(dict.fromkeys(labels.values()))}", path)
        return known
    _refuse(column, ~column.str.fullmatch(r"(?i)na|\d+(-\d+|\+)?"), "a number or a range", path)
    return column.str.lower()


def _refuse(column: "pd.Series[str]", wrong: "pd.Series[bool]", due: str, path: Path) -> None:
    if wrong.any():
        first = int(wrong.index[wrong][0])
        raise refusal(str(path), first, f"{column.name} is {quoted(column[first])}, which is not {due}.")
