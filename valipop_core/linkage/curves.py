"""Precision, recall and F1 at every threshold of a linker's scores."""

from typing import Any, TypeAlias

import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.linkage.scoring import among, as_pairs

Scored: TypeAlias = "pd.DataFrame | pd.Series[Any]"

SCORE_HEADINGS = ("score", "match_weight", "match_probability")
"""Ours, and Splink's. The first that a table has is used."""


def as_scored(scored: Scored) -> pd.DataFrame:
    """The columns left, right and score. recordlinkage gives a Series, with the two ids as its index."""
    frame = scored.to_frame("score") if isinstance(scored, pd.Series) else pd.DataFrame(scored)
    heading = next((heading for heading in SCORE_HEADINGS if heading in frame), None)
    if heading is None:
        raise ValipopError(f"A curve needs the columns left, right and score, but these are {list(frame.columns)}.")
    pairs = as_pairs(frame.drop(columns=heading)).assign(score=pd.to_numeric(frame[heading], errors="coerce").array)
    if len(wrong := pairs.loc[pairs["score"].isna(), ["left", "right"]]):
        raise ValipopError(f"The {heading} of the pair {wrong.iloc[0].tolist()} is not a number.")
    return pairs.astype({"score": float})


def curve_of(scored: pd.DataFrame, true: pd.DataFrame) -> pd.DataFrame:
    """For the pairs at or above each score, from the lowest. A pair that is given twice has its higher score."""
    best = scored.groupby(["left", "right"], as_index=False).agg(threshold=("score", "max"))
    at_each = best.assign(right=among(best, true)).groupby("threshold")["right"].agg(["sum", "size"])
    right, found = (at_each[count][::-1].cumsum()[::-1] for count in ("sum", "size"))
    ratios = {"precision": right / found, "recall": right / len(true), "f1": 2 * right / (found + len(true))}
    return pd.DataFrame(ratios).reset_index()
