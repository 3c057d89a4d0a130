"""Shares by age, counted in a transcript or in a run's census, and smoothed where the people are few."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

WORKING_AGES = (0, 5, 8, 10, 12, 14, 16, 20, 25, 30, 40, 50, 60, 70)
"""The first age of each band. They are narrow where children go to school and to work."""
NONE = ""

_FADING = 0.2
"""A band lends this much less for each band that lies between."""
_GROWN_UP = 20


def bands(starts: Sequence[int]) -> list[str]:
    return [f"{low}-{high - 1}" for low, high in pairwise(starts)] + [f"{starts[-1]}+"]


def counts_by_age(ages: "pd.Series[float]", labels: "pd.Series[str]", starts: Sequence[int]) -> pd.DataFrame:
    """A row for each band and a column for each label, of which NONE stands for a missing one."""
    band = pd.cut(ages, [*starts, np.inf], right=False, labels=bands(starts)).astype("str")
    return (
        labels.astype("str")
        .fillna(NONE)
        .groupby(band)
        .value_counts()
        .unstack(fill_value=0)
        .reindex(bands(starts), fill_value=0)
    )


def smoothed(counts: pd.DataFrame, starts: Sequence[int], borrowed: int = 10) -> pd.DataFrame:
    """Each band's shares, as if it had `borrowed` more people, who are like those of the bands around it.

    A child borrows no label that only older people have.
    """
    own, steps = counts.to_numpy(float), np.arange(len(counts))
    around = _FADING ** np.abs(steps[:, None] - steps) @ own
    is_too_young = (np.array(starts)[:, None] < _GROWN_UP) & (own.cumsum(axis=0) == 0)
    around[is_too_young & ~is_too_young.all(axis=1, keepdims=True)] = 0
    people = own + borrowed * around / around.sum(axis=1, keepdims=True)
    return pd.DataFrame(people / people.sum(axis=1, keepdims=True), counts.index, counts.columns)
