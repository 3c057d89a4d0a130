"""The five models of the ValiPop score, and the rows of a contingency table that each is fitted to."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from valipop_core.foundation.errors import quoted, refusal
from valipop_core.foundation.limits import MAX_SOURCE_BYTES
from valipop_core.foundation.numerals import read_numbers
from valipop_core.foundation.sheets import Sheet, find_header
from valipop_core.foundation.text import read_lines

JAVA_YEARS = (1941, 2018)
_FEWEST_YEARS, _RECENT_YEARS = 20, 30
_YOUNGEST_MOTHER = 15
_NUMBERS = ("YOB", "Age", "Date", "NCIY", "freq")


class NotFittable(Exception):
    """The model cannot be fitted to this table; the message says why."""


@dataclass(frozen=True)
class Model:
    terms: tuple[str, ...]
    cluster: tuple[str, ...]
    order: tuple[str, ...]
    keeps: Callable[[pd.DataFrame, int], "pd.Series[bool]"]
    """Takes the table and the greatest birthing age."""


def _fertile(rows: pd.DataFrame, oldest: int) -> "pd.Series[bool]":
    return rows["Age"].between(_YOUNGEST_MOTHER, oldest)


MODELS = {
    "death": Model(
        ("Date", "Age", "Sex", "Died", "Source"),
        ("Source", "Sex", "YOB"),
        ("Age", "Died"),
        lambda rows, _: rows["Age"].notna(),
    ),
    "ob": Model(("Date", "Age", "CIY", "Source"), ("Source", "CIY", "NPCIAP", "YOB"), ("Age",), _fertile),
    "part": Model(
        ("Date", "NPA", "Age", "Source"), ("Source", "YOB"), ("NPA", "Age"), lambda rows, _: rows["NPA"] != "na"
    ),
    "mb": Model(
        ("Date", "Age", "NCIY", "Source"),
        ("Source", "YOB"),
        ("NCIY", "Age"),
        lambda rows, oldest: _fertile(rows, oldest) & (rows["NCIY"] > 0),
    ),
    "sep": Model(
        ("Date", "NCIP", "Separated", "Source"),
        ("Source", "NCIP", "YOB"),
        ("Date", "CIY", "Separated"),
        lambda rows, _: (rows["Separated"] != "NA") & (rows["NCIP"] != "0"),
    ),
}


def read_contingency_table(path: Path, model: Model) -> pd.DataFrame:
    needed = list(dict.fromkeys((*model.terms, *model.cluster, *model.order, "freq")))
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
    if column.name in _NUMBERS:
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


def default_years(rows: pd.DataFrame) -> tuple[int, int]:
    """The Java program's fixed window, or the last years of a run that lies mostly outside it."""
    years = rows["Date"].drop_duplicates()
    if years.empty or years.between(*JAVA_YEARS).sum() >= _FEWEST_YEARS:
        return JAVA_YEARS
    return int(max(years.max() - _RECENT_YEARS + 1, years.min())), int(years.max())


def rows_to_fit(rows: pd.DataFrame, model: Model, years: tuple[int, int], oldest_mother: int) -> pd.DataFrame:
    """`freq`, the terms and `cluster`, in the order of fitting. Factors' levels are alphabetical."""
    if rows.empty:
        raise NotFittable("the table is empty, since the run is too short or nobody is alive")
    rows = rows[(rows["freq"] > 0.5) & rows["Date"].between(*years) & model.keeps(rows, oldest_mother)]
    if rows.empty:
        raise NotFittable(f"no cell above 0.5 lies in the years {years[0]} to {years[1]}")
    rows = rows.sort_values([*model.cluster, *model.order], kind="stable").reset_index(drop=True)
    data = rows[list(model.terms)].assign(freq=rows["freq"].round(), cluster=rows.groupby(list(model.cluster)).ngroup())
    for term in model.terms:
        if data[term].nunique() < 2:
            raise NotFittable(f"{term} has only one value in the cells above 0.5")
        if term not in _NUMBERS:
            data[term] = data[term].astype("category")
    return data
