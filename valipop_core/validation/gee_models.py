"""The five models of the ValiPop score, and the rows of a contingency table that each is fitted to."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from valipop_core.foundation.errors import Fault, InputError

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
    try:
        rows = pd.read_csv(path, dtype=str, keep_default_na=False, skip_blank_lines=False, skipinitialspace=True)
    except (OSError, ValueError, EOFError) as error:
        raise InputError(
            [Fault(str(path), None, f"this is not a CSV table in UTF-8 ({str(error).strip()}).")]
        ) from error
    rows = rows.rename(columns=str.strip)
    needed = dict.fromkeys((*model.terms, *model.cluster, *model.order, "freq"))
    if missing := [name for name in needed if name not in rows]:
        raise InputError([Fault(str(path), 1, f"the comma-separated header lacks {', '.join(missing)}.")])
    rows = rows.loc[(rows != "").any(axis=1), list(needed)]
    return pd.DataFrame({name: _checked(rows[name].str.strip(), path) for name in needed})


def _checked(column: "pd.Series[str]", path: Path) -> "pd.Series[str] | pd.Series[float]":
    if column.name in _NUMBERS:
        numbers = pd.to_numeric(column, errors="coerce").astype(float)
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
        raise InputError([Fault(str(path), first + 2, f"{column.name} is {column[first]!r}, which is not {due}.")])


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
