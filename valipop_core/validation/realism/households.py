"""Who lives with whom. Each mark is counted in a table with a census's columns, be it a run's or a real one."""

from functools import partial

import pandas as pd

from valipop_core.numerics.dates import MAX_AGE
from valipop_core.validation.realism.marks import MEAN, MEDIAN, PER_CENT, Evidence, Mark

CORNWALL = Evidence("Cornwall, 1851", "a district of 8,644 people, as FreeCEN's volunteers transcribed it")
COLUMNS = ["household_id", "relation", "age"]
"""All that these marks need of a census."""
_CORE = ("head", "wife", "husband", "partner", "son", "daughter", "stepson", "stepdaughter")
_SERVANTS, _LODGERS = ("servant", "housekeeper"), ("lodger", "boarder")
_NOT_KIN = (*_SERVANTS, *_LODGERS, "visitor", "nurse child")


def _sizes(census: pd.DataFrame) -> "pd.Series[int]":
    return census["household_id"].value_counts(sort=False)


def _with_a(census: pd.DataFrame, relations: tuple[str, ...]) -> "pd.Series[bool]":
    return census["relation"].isin(relations).groupby(census["household_id"]).any()


def _with_kin(census: pd.DataFrame) -> "pd.Series[bool]":
    """Any relation that is not named above counts as kin."""
    is_kin = census["relation"].notna() & ~census["relation"].isin([*_CORE, *_NOT_KIN])
    return is_kin.groupby(census["household_id"]).any()


def _alone(census: pd.DataFrame, ages: tuple[int, int]) -> "pd.Series[bool]":
    return ~census["household_id"].duplicated(keep=False)[census["age"].between(*ages)]


def _ages(census: pd.DataFrame, relations: tuple[str, ...]) -> "pd.Series[float]":
    return census.loc[census["relation"].isin(relations), "age"].dropna()


MARKS: dict[str, Mark[pd.DataFrame]] = {
    "size": Mark("People in a household", MEAN, _sizes, {CORNWALL: 4.9}),
    "of one": Mark("Households of one", PER_CENT, lambda census: _sizes(census) == 1, {CORNWALL: 5.0}),
    "of ten": Mark("Households of ten or more", PER_CENT, lambda census: _sizes(census) >= 10, {CORNWALL: 4.0}),
    "servant": Mark("With a servant", PER_CENT, lambda census: _with_a(census, _SERVANTS), {CORNWALL: 10.7}),
    "lodger": Mark("With a lodger", PER_CENT, lambda census: _with_a(census, _LODGERS), {CORNWALL: 12.6}),
    "kin": Mark("With kin beyond a partner and children", PER_CENT, _with_kin, {CORNWALL: 16.2}),
    "servants' age": Mark("Servants' age", MEDIAN, lambda census: _ages(census, _SERVANTS), {CORNWALL: 19}),
    "lodgers' age": Mark("Lodgers' age", MEDIAN, lambda census: _ages(census, _LODGERS), {CORNWALL: 23}),
    "young alone": Mark("People of 20 to 24 who live alone", PER_CENT, partial(_alone, ages=(20, 24)), {CORNWALL: 0.9}),
    "old alone": Mark(
        "People of 65 or more who live alone", PER_CENT, partial(_alone, ages=(65, MAX_AGE)), {CORNWALL: 11.7}
    ),
}
