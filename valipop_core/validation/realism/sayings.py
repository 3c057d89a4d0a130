"""What records say of people: in a table with a census's columns, or in one of births or weddings.

A transcript may lack a column, and a mark that needs it then has no cases.
"""

from functools import partial

import pandas as pd

from valipop_core.validation.realism.households import CORNWALL
from valipop_core.validation.realism.marks import PER_CENT, Evidence, Mark

REGISTERS = Evidence("Parish registers", "three English parishes, as FreeREG's volunteers transcribed them")
COLUMNS = ["household_id", "forename", "surname", "relation", "condition", "sex", "age", "parish"]
"""All that these marks need of a census."""
_CHILDREN = ("son", "daughter")


def _has_middle_name(forenames: "pd.Series[str]") -> "pd.Series[bool]":
    return forenames.dropna().astype(str).str.contains(" ")


def _as_initial(census: pd.DataFrame) -> "pd.Series[bool]":
    middle = census["forename"].dropna().astype(str).str.extract(r" (\w+)", expand=False).dropna()
    return middle.str.len() == 1


def _children_with_heads(census: pd.DataFrame, relations: tuple[str, ...] = _CHILDREN) -> pd.DataFrame:
    known = census[COLUMNS].dropna(subset="surname")
    heads = known[known["relation"] == "head"].drop_duplicates("household_id")
    return known[known["relation"].isin(relations)].merge(heads, on="household_id", suffixes=("", "_of_head"))


def _with_single_mothers_surname(census: pd.DataFrame) -> "pd.Series[bool]":
    children = _children_with_heads(census)
    hers = children[(children["sex_of_head"] == "F") & (children["condition_of_head"] == "single")]
    return hers["surname"] == hers["surname_of_head"]


def _with_child_of_other_surname(census: pd.DataFrame) -> "pd.Series[bool]":
    """A married daughter has another surname as a matter of course, so only those under 16 count."""
    children = _children_with_heads(census, (*_CHILDREN, "stepson", "stepdaughter")).query("age < 16")
    return (children["surname"] != children["surname_of_head"]).groupby(children["household_id"]).any()


def _with_visitor(census: pd.DataFrame) -> "pd.Series[bool]":
    known = census.dropna(subset="relation")
    return (known["relation"] == "visitor").groupby(known["household_id"]).any()


def _called(census: pd.DataFrame, column: str, word: str, ages: tuple[int, int] = (20, 150)) -> "pd.Series[bool]":
    return census.loc[census["age"].between(*ages), column].dropna() == word


def _with_namesake(census: pd.DataFrame) -> "pd.Series[bool]":
    """By all the forenames that are written."""
    people = census.dropna(subset=["forename", "surname", "age", "parish"]).sort_values("age")
    ages = people.groupby(["parish", "forename", "surname"], observed=True)["age"]
    return (ages.diff() <= 2) | (ages.diff(-1) >= -2)


def _close_in_age(census: pd.DataFrame) -> "pd.Series[bool]":
    children = census[census["relation"].isin(_CHILDREN)].sort_values("age")
    return children.groupby("household_id")["age"].diff().dropna() <= 1


MARKS: dict[str, Mark[pd.DataFrame]] = {
    "middle name": Mark(
        "People with a middle name or initial",
        PER_CENT,
        lambda census: _has_middle_name(census["forename"]),
        {CORNWALL: 14.4},
    ),
    "initial": Mark("Middle names that are only an initial", PER_CENT, _as_initial, {CORNWALL: 48.9}),
    "namesake": Mark("With a namesake in the parish, born within two years", PER_CENT, _with_namesake, {CORNWALL: 3.2}),
    "mother's surname": Mark(
        "Children of never-married mothers who bear her surname",
        PER_CENT,
        _with_single_mothers_surname,
        {CORNWALL: 100},
    ),
    "other surname": Mark(
        "Families with a child of another surname than the head's",
        PER_CENT,
        _with_child_of_other_surname,
        {CORNWALL: 2.2},
    ),
    "divorced": Mark(
        "Adults called divorced", PER_CENT, partial(_called, column="condition", word="divorced"), {CORNWALL: 0}
    ),
    "partner": Mark(
        "Adults called a partner", PER_CENT, partial(_called, column="relation", word="partner"), {CORNWALL: 0}
    ),
    "visitor": Mark("Households with a visitor", PER_CENT, _with_visitor, {CORNWALL: 4.6}),
    "never married": Mark(
        "People of 45 to 54 who have never married",
        PER_CENT,
        partial(_called, column="condition", word="single", ages=(45, 54)),
        {CORNWALL: 8.5},
    ),
    "close in age": Mark("Successive children whose ages differ by 0 or 1", PER_CENT, _close_in_age, {CORNWALL: 11.2}),
}


def _given_middle_name(births: pd.DataFrame, years: tuple[int, int]) -> "pd.Series[bool]":
    return _has_middle_name(births.loc[births["year"].between(*years), "child"])


def _middle_names_in(first: int, last: int, real: float) -> Mark[pd.DataFrame]:
    name = f"Children given a middle name in {first} to {last}"
    return Mark(name, PER_CENT, partial(_given_middle_name, years=(first, last)), {REGISTERS: real})


BIRTH_MARKS: dict[str, Mark[pd.DataFrame]] = {
    "no father": Mark("Births that name no father", PER_CENT, lambda births: births["father"].isna(), {REGISTERS: 4}),
    "middle name, 1760": _middle_names_in(1760, 1779, 1),
    "middle name, 1800": _middle_names_in(1800, 1819, 8),
    "middle name, 1820": _middle_names_in(1820, 1839, 17),
    "middle name, 1840": _middle_names_in(1840, 1858, 32),
}
"""These and the next are counted in a table with each record's `year`, and the forenames of each role."""

FATHER_AT_WEDDING: Mark[pd.DataFrame] = Mark(
    "Brides and grooms whose father is not named",
    PER_CENT,
    lambda weddings: pd.concat([weddings["groom_father"], weddings["bride_father"]]).isna(),
    {REGISTERS: 1.7},
)
