"""Reads a contingency table from a file, ours or the Java program's, for one of the score's models."""

from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from valipop_core.errors import quoted, refusal
from valipop_core.limits import MAX_SOURCE_BYTES
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet, find_header
from valipop_core.reading.text import read_lines
from valipop_core.validation.gee_models import MODELS, NUMERIC_COLUMNS


def find_contingency_table(folder: Path, table: str) -> pd.DataFrame | None:
    """The rows of the folder's file for `table`, plain or gzipped, or None if it has none."""
    paths = (folder / f"{table}-CT.csv{suffix}" for suffix in ("", ".gz"))
    return next((read_contingency_table(path, table) for path in paths if path.is_file()), None)


def read_contingency_table(path: Path, table: str) -> pd.DataFrame:
    """The columns that the model of `table` needs."""
    needed = MODELS[table].columns
    lines = read_lines(path, str(path), MAX_SOURCE_BYTES)
    header, separator = find_header(lines, str(path), needed)
    sheet, text = Sheet(str(path), separator, [], header, []), StringIO("\n".join(lines))
    # These tables are long and hold no free text, so pandas may split them, which is three times as fast.
    options: dict[str, Any] = {"keep_default_na": False, "skip_blank_lines": False, "skipinitialspace": True}
    try:
        rows = pd.read_csv(text, sep=separator, header=None, skiprows=header.line - 1, dtype=object, **options)[1:]
    except ValueError as error:
        raise refusal(str(path), None, f"the rows do not fit the header ({str(error).strip()}).") from error
    rows.index += header.line
    rows = rows[rows.to_numpy().astype(bool).any(axis=1)]
    return pd.DataFrame({name: _each_checked_once(rows[sheet.column(name)].rename(name), path) for name in needed})


def _each_checked_once(column: "pd.Series[str]", path: Path) -> "pd.Series[Any]":
    if column.name == "freq":
        with suppress(pa.ArrowInvalid):
            counts = pd.Series(pa.array(column, pa.string()).cast(pa.float64()).to_numpy(False), column.index)
            if np.isfinite(counts).all():
                return counts
    position = pd.factorize(column, use_na_sentinel=False)[0]
    distinct = column.drop_duplicates().astype(str).fillna("").str.strip()
    return _checked(distinct, path).take(position).set_axis(column.index)


def _checked(column: "pd.Series[str]", path: Path) -> "pd.Series[str] | pd.Series[float]":
    if column.name in NUMERIC_COLUMNS:
        numbers = pd.Series(read_numbers(list(column), whole=column.name != "freq"), column.index)
        _refuse(column, ~(numbers.abs() < np.inf), "a number", path)
        return numbers
    # A spreadsheet turns true into TRUE; any other label would silently become a level of its own.
    allowed = {"Source": ("SIM", "STAT"), "Sex": ("F", "M"), "Separated": ("NA", "NO", "YES")}
    allowed |= dict.fromkeys(("Died", "CIY"), ("false", "true"))
    if labels := allowed.get(str(column.name)):
        known = column.str.lower().map({label.lower(): label for label in labels})
        _refuse(column, known.isna(), f"one of {', '.join(labels)}", path)
        return known
    _refuse(column, ~column.str.fullmatch(r"(?i)na|\d+(-\d+|\+)?"), "a number or a range", path)
    return column.str.lower()


def _refuse(column: "pd.Series[str]", wrong: "pd.Series[bool]", due: str, path: Path) -> None:
    if wrong.any():
        first = int(wrong.index[wrong][0])
        raise refusal(str(path), first, f"{column.name} is {quoted(column[first])}, which is not {due}.")
