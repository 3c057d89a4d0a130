"""The five models of the ValiPop score, and the rows of a contingency table that each is fitted to."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

JAVA_YEARS = (1941, 2018)
_FEWEST_YEARS, _RECENT_YEARS = 20, 30
_YOUNGEST_MOTHER = 15
NUMERIC_COLUMNS = ("YOB", "Age", "Date", "NCIY", "freq")


class NotFittable(Exception):
    """The model cannot be fitted to this table; the message says why."""


@dataclass(frozen=True)
class Model:
    """A log-linear model of a table's counts, whose rows are correlated within each cluster."""

    terms: tuple[str, ...]
    cluster: tuple[str, ...]
    order: tuple[str, ...]
    keeps: Callable[[pd.DataFrame, int], "pd.Series[bool]"]
    """Takes the table and the greatest birthing age."""

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys((*self.terms, *self.cluster, *self.order, "freq")))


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
        if term not in NUMERIC_COLUMNS:
            data[term] = data[term].astype("category")
    return data
