"""How often a written value differs from the true one."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from valipop_core.numerics.arrays import Array
from valipop_core.validation.realism.households import CORNWALL
from valipop_core.validation.realism.marks import PER_CENT, Evidence, Mark, Unit

# A man's two records differ in 24% of surnames, 23% of forenames and 39% of years of birth.
# Both have errors, so the rate of one is about 1 - sqrt(1 - rate).
IOWA = Evidence("Iowa", "the rates for one record that men's pairs of records in the censuses of 1915 and 1940 imply")
LINKED_SETS = Evidence("Real true pairs", "several published sets of linked records, whose ratios are 1.5 to 1.8")


class Errors(NamedTuple):
    """The changes that noise made to one file, the clean values in each column that has any, and the clean records."""

    changes: pd.DataFrame
    filled: Mapping[str, int]
    records: int

    def in_field(self, field: str) -> Array:
        columns = self.changes.loc[self.changes["field"] == field, "column"]
        return _out_of(len(columns), sum(self.filled[column] for column in columns.unique()))

    def in_both_names(self) -> Array:
        """For each written record, 2 if its first column of forenames has an error, plus 1 if that of surnames has."""
        written = self.records - self.of_records("lost").sum() + self.of_records("duplicate").sum()
        struck = []
        for field in ("forename", "surname"):
            own = self.changes[self.changes["field"] == field]
            if own.empty:
                return np.empty(0, int)
            struck.append(np.isin(np.arange(written), own.loc[own["column"] == own["column"].iloc[0], "row"]))
        return np.asarray(2 * struck[0] + struck[1])

    def of_records(self, error: str) -> Array:
        return _out_of(int((self.changes["error"] == error).sum()), self.records)


def _out_of(struck: int, total: int) -> Array:
    return np.repeat([True, False], [struck, max(total - struck, 0)])


def _odds_ratio(cases: Array) -> float:
    """Half a case is added to each count, as Haldane did, so that none is 0."""
    neither, second, first, both = np.bincount(cases, minlength=4) + 0.5
    return float(neither * both / (first * second))


def _recall_against_natives(cases: Array) -> float:
    native_missed, native_found, missed, found = np.bincount(cases, minlength=4) + 0.5
    return float(found / (found + missed) * (native_found + native_missed) / native_found)


def _found_by_name(pairs: pd.DataFrame) -> "pd.Series[int]":
    first = [pairs[f"forename_{side}"].str.partition(" ")[0] for side in "ab"]
    return 2 * pairs["immigrant"] + ((first[0] == first[1]) & (pairs["surname_a"] == pairs["surname_b"]))


MARKS: dict[str, Mark[Errors]] = {
    "forename": Mark("Forenames changed", PER_CENT, lambda errors: errors.in_field("forename"), {IOWA: 12.3}),
    "surname": Mark("Surnames changed", PER_CENT, lambda errors: errors.in_field("surname"), {IOWA: 12.8}),
    "age": Mark("Ages changed", PER_CENT, lambda errors: errors.in_field("age"), {IOWA: 21.9}),
    "date": Mark("Dates or parts of dates changed", PER_CENT, lambda errors: errors.in_field("date"), {}),
    "place": Mark("Places changed", PER_CENT, lambda errors: errors.in_field("place"), {}),
    "occupation": Mark("Occupations changed", PER_CENT, lambda errors: errors.in_field("occupation"), {}),
    "sex": Mark("Sexes changed", PER_CENT, lambda errors: errors.in_field("sex"), {}),
    "condition": Mark("Conditions changed", PER_CENT, lambda errors: errors.in_field("condition"), {}),
    "together": Mark(
        "An error in the forename, given one in the surname",
        Unit("odds ratio", _odds_ratio),
        Errors.in_both_names,
        {LINKED_SETS: 1.65},
    ),
    "lost": Mark("Records lost", PER_CENT, lambda errors: errors.of_records("lost"), {}),
    "duplicate": Mark("Records entered twice", PER_CENT, lambda errors: errors.of_records("duplicate"), {}),
}

FOREIGN_RECALL: Mark[pd.DataFrame] = Mark(
    "Immigrants' true pairs whose names agree",
    Unit("times natives'", _recall_against_natives),
    _found_by_name,
    {Evidence("Real true pairs", "the recall of simple linkers for the foreign-born, about"): 0.6},
)
"""In a table of pairs with `immigrant`, and `forename` and `surname` with the endings `_a` and `_b`."""

HEAPING: Mark[pd.DataFrame] = Mark(
    "A census's ages that end in 0 or 5",
    Unit("Whipple's index", lambda is_round: 500 * np.mean(is_round)),
    lambda census: census.loc[census["age"].between(23, 62), "age"] % 5 == 0,
    {CORNWALL: 117},
)
