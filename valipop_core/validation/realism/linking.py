"""How hard records are to link, from the `forename`, `surname`, `sex` and `birth_year` written in two files."""

from typing import NamedTuple

import pandas as pd

from valipop_core.validation.realism.marks import PER_CENT, Evidence, Mark

IOWAS_PAIRS = Evidence("Iowa", "2,160 males linked by eye between the censuses of 1915 and 1940")
_YEARS_APART = 2


class TwoFiles(NamedTuple):
    """Each is by record_id, and `pairs` has the `left` and `right` ones that are of one person."""

    left: pd.DataFrame
    right: pd.DataFrame
    pairs: pd.DataFrame

    def of_men(self, field: str) -> pd.DataFrame:
        """The two values of each pair that has both. Women are left out, since a married name is no error."""
        files = {"left": self.left, "right": self.right}
        men = self.pairs[(self.left["sex"].loc[self.pairs["left"]] == "M").to_numpy()]
        return pd.DataFrame({side: file[field].loc[men[side]].array for side, file in files.items()}).dropna()

    def differ(self, field: str) -> "pd.Series[bool]":
        values = self.of_men(field)
        return values["left"] != values["right"]


def _with_a_namesake(files: TwoFiles) -> "pd.Series[bool]":
    people = files.right.dropna().sort_values("birth_year")
    years = people.groupby(["forename", "surname"])["birth_year"]
    return (years.diff() <= _YEARS_APART) | (-years.diff(-1) <= _YEARS_APART)


def _years_far_apart(files: TwoFiles) -> "pd.Series[bool]":
    years = files.of_men("birth_year")
    return (years["left"] - years["right"]).abs() > _YEARS_APART


def _initial_on_one_side(files: TwoFiles) -> "pd.Series[bool]":
    names = files.of_men("forename").astype(str)
    left, right = (names[side].str.match(r"\w\b") for side in names)
    return left != right


MARKS: dict[str, Mark[TwoFiles]] = {
    "namesake": Mark(
        "Records with a namesake anywhere in their file, born within two years", PER_CENT, _with_a_namesake, {}
    ),
    "forename": Mark(
        "Men's true pairs whose forenames differ", PER_CENT, lambda files: files.differ("forename"), {IOWAS_PAIRS: 22.5}
    ),
    "initial": Mark("Whose forename is an initial on one side", PER_CENT, _initial_on_one_side, {IOWAS_PAIRS: 0.6}),
    "surname": Mark("Whose surnames differ", PER_CENT, lambda files: files.differ("surname"), {IOWAS_PAIRS: 25.6}),
    "birth year": Mark("Whose years of birth are 3 or more apart", PER_CENT, _years_far_apart, {IOWAS_PAIRS: 2.4}),
}
