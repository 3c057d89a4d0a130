"""Forenames, in a table of people with `sex`, `forename` and `parents_forename`, that of the parent of the same sex."""

from functools import partial

import numpy as np
import pandas as pd

from valipop_core.validation.realism.marks import PER_CENT, Evidence, Mark, Unit

ENGLAND = Evidence("England, 1800s", "FreeCEN's transcripts of censuses of Cornwall and Durham")
_TIMES_CHANCE = Unit("times chance", np.mean)


def _among_the_commonest(people: pd.DataFrame, sex: str) -> "pd.Series[bool]":
    names = people.loc[people["sex"] == sex, "forename"].dropna().astype(str).str.replace(" .*", "", regex=True)
    return names.isin(names.value_counts().index[:10])


def _namesakes(people: pd.DataFrame, sex: str) -> "pd.Series[float]":
    """By chance, a child has the parent's forename as often as that name is given to any child."""
    children = people.loc[people["sex"] == sex, ["forename", "parents_forename"]].dropna().astype(str)
    own, parents = children["forename"], children["parents_forename"]
    chance = parents.map(own.value_counts(normalize=True)).fillna(0).mean()
    return (own == parents) / chance


MARKS: dict[str, Mark[pd.DataFrame]] = {
    "sons": Mark("Sons with their father's forename", _TIMES_CHANCE, partial(_namesakes, sex="M"), {ENGLAND: 2.1}),
    "daughters": Mark("Daughters with their mother's", _TIMES_CHANCE, partial(_namesakes, sex="F"), {ENGLAND: 1.9}),
    "men": Mark("Men with the ten commonest names", PER_CENT, partial(_among_the_commonest, sex="M"), {ENGLAND: 74}),
    "women": Mark("Women with the ten commonest", PER_CENT, partial(_among_the_commonest, sex="F"), {ENGLAND: 63}),
}
