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


class Errors(NamedTuple):
    """The changes that noise made to one file, the clean values in each column that has any, and the clean records."""

    changes: pd.DataFrame
    filled: Mapping[str, int]
    records: int

    def in_field(self, field: str) -> Array:
        columns = self.changes.loc[self.changes["field"] == field, "column"]
        return _out_of(len(columns), sum(self.filled[column] for column in columns.unique()))

    def of_records(self, error: str) -> Array:
        return _out_of(int((self.changes["error"] == error).sum()), self.records)


def _out_of(struck: int, total: int) -> Array:
    return np.repeat([True, False], [struck, max(total - struck, 0)])


MARKS: dict[str, Mark[Errors]] = {
    "forename": Mark("Forenames changed", PER_CENT, lambda errors: errors.in_field("forename"), {IOWA: 12.3}),
    "surname": Mark("Surnames changed", PER_CENT, lambda errors: errors.in_field("surname"), {IOWA: 12.8}),
    "age": Mark("Ages changed", PER_CENT, lambda errors: errors.in_field("age"), {IOWA: 21.9}),
    "date": Mark("Dates or parts of dates changed", PER_CENT, lambda errors: errors.in_field("date"), {}),
    "place": Mark("Places changed", PER_CENT, lambda errors: errors.in_field("place"), {}),
    "occupation": Mark("Occupations changed", PER_CENT, lambda errors: errors.in_field("occupation"), {}),
    "lost": Mark("Records lost", PER_CENT, lambda errors: errors.of_records("lost"), {}),
    "duplicate": Mark("Records entered twice", PER_CENT, lambda errors: errors.of_records("duplicate"), {}),
}

HEAPING: Mark[pd.DataFrame] = Mark(
    "A census's ages that end in 0 or 5",
    Unit("Whipple's index", lambda is_round: 500 * np.mean(is_round)),
    lambda census: census.loc[census["age"].between(23, 62), "age"] % 5 == 0,
    {CORNWALL: 117},
)
