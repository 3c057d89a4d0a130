"""Which lines of a transcript are one household, and which households are no private ones."""

import pandas as pd

from valipop_core.transcripts.relations import INMATE

_INSTITUTION = r"(?i)\b(?:(?:work|poor|union) ?house|barracks|gaol|prison|asylum|infirmary)\W*$|\bon board\b|^vessel\b"
_MOST_IN_A_HOUSEHOLD, _USUAL_SIZE = 24, 4
_SLIPS = 0.1
"""A file has been sorted if its numbers tell how many households it has better than its runs do, by this share."""


def household_numbers(lines: pd.DataFrame) -> "pd.Series[int]":
    """A number for each line, in the order of the book.

    Schedules are numbered afresh in each book, so a household is a run of lines, unless the file has been sorted by
    something else. A second head begins a household too.
    """
    is_head = lines["relation"] == "head"
    if lines["household"].isna().all():
        return is_head.astype(int).cumsum()
    schedules = lines[["piece", "parish", "household"]].ffill().fillna("")
    schedules["household"] = schedules["household"].str.zfill(20)
    numbers = schedules.groupby(list(schedules)).ngroup()
    begins = numbers != numbers.shift()
    expected = is_head.sum() or len(lines) / _USUAL_SIZE
    if abs(numbers.nunique() - expected) < abs(begins.sum() - expected) - _SLIPS * expected:
        return numbers
    return (begins | (is_head & (is_head.groupby(begins.cumsum()).cumsum() > 1))).astype(int).cumsum()


def in_institutions(people: pd.DataFrame) -> "pd.Series[bool]":
    """Ships, workhouses and the like are known by their size, their inmates or their address."""
    homes = people["household_id"]
    inmates, size = (people["relation"] == INMATE).groupby(homes).transform("mean"), homes.map(homes.value_counts())
    is_named_so = people["address"].str.contains(_INSTITUTION).groupby(homes).transform("any")
    is_a_family = people["relation"].isin(["head", "wife", "son", "daughter"]).groupby(homes).transform("mean") > 0.5
    return (size > _MOST_IN_A_HOUSEHOLD) | (inmates >= 0.5) | (is_named_so & ~is_a_family)
