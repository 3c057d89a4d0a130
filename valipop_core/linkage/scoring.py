"""Precision, recall and F1 of predicted pairs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import Array

Pairs = pd.DataFrame | Iterable[tuple[Any, Any]]

SIDES = (("left", "right"), ("record_id_l", "record_id_r"), ("unique_id_l", "unique_id_r"))
"""Our headings, and Splink's."""


@dataclass(frozen=True)
class Score:
    """A ratio with nothing to divide by is NaN."""

    true_positives: int
    false_positives: int
    false_negatives: int

    @property
    def precision(self) -> float:
        return _ratio(self.true_positives, self.false_positives)

    @property
    def recall(self) -> float:
        return _ratio(self.true_positives, self.false_negatives)

    @property
    def f1(self) -> float:
        return _ratio(2 * self.true_positives, self.false_positives + self.false_negatives)

    def __str__(self) -> str:
        return f"precision {self.precision:.3f}, recall {self.recall:.3f}, F1 {self.f1:.3f}"


def score_pairs(predicted: Pairs, true: Pairs, ordered: bool = False) -> Score:
    """Compare two sets of pairs of ids. A repeated pair counts once, and (a, b) is (b, a) unless `ordered`."""
    found, due = (_distinct(as_pairs(pairs), ordered) for pairs in (predicted, true))
    right = len(found.merge(due))
    return Score(right, len(found) - right, len(due) - right)


def as_pairs(pairs: Pairs) -> pd.DataFrame:
    """The two ids of each pair, as whole numbers in the columns `left` and `right`."""
    frame = _ids_in(pairs)
    if frame.shape[1] != 2:
        raise ValipopError(f"Pairs need two columns, or the columns left and right, but have {list(frame.columns)}.")
    ids = frame.set_axis(["left", "right"], axis=1).apply(pd.to_numeric, errors="coerce").astype(float)
    if (wrong := (ids % 1 != 0).any(axis=1)).any():
        raise ValipopError(f"The pair {frame[wrong.to_numpy()].iloc[0].tolist()} is not of two whole numbers.")
    if len(ids) > 4 and ids.isin((0, 1)).all(axis=None):  # More rows than two ids can make.
        raise ValipopError("These pairs hold only 0 and 1, as comparisons do. Give the two records' ids.")
    return ids.astype("int64")


def among(pairs: pd.DataFrame, others: pd.DataFrame) -> Array:
    """For each pair, whether it is one of the others, in the same order."""
    sides = ["left", "right"]
    found = pairs[sides].merge(others[sides].drop_duplicates(), how="left", indicator=True)
    return (found["_merge"] == "both").to_numpy()


def _ids_in(pairs: Pairs) -> pd.DataFrame:
    """The named columns; or else an index of two levels, as recordlinkage gives; or else all the columns."""
    if isinstance(pairs, pd.Series) and pairs.index.nlevels == 2 and pairs.dtype != object:
        are_decisions = pairs.isin((0, 1)).all()
        return (pairs[pairs == 1] if are_decisions else pairs).index.to_frame(index=False)
    if not isinstance(pairs, pd.DataFrame):
        return pd.DataFrame(list(pairs) or {"left": [], "right": []})
    if sides := next((sides for sides in SIDES if {*sides} <= {*pairs.columns}), None):
        return pairs[list(sides)]
    return pairs.index.to_frame(index=False) if pairs.index.nlevels == 2 and not _are_ids(pairs) else pairs


def _are_ids(frame: pd.DataFrame) -> bool:
    """Two columns of ids tell the rows apart. Comparisons are fractions, or a few levels over and over."""
    if frame.shape[1] != 2:
        return False
    numbers = frame.apply(pd.to_numeric, errors="coerce").astype(float)
    return bool((numbers % 1 == 0).all(axis=None) and (numbers > 1).any(axis=None) and frame.duplicated().mean() < 0.5)


def _distinct(pairs: pd.DataFrame, ordered: bool) -> pd.DataFrame:
    return (
        pairs if ordered else pd.DataFrame({"left": pairs.min(axis=1), "right": pairs.max(axis=1)})
    ).drop_duplicates()


def _ratio(right: int, wrong: int) -> float:
    return right / (right + wrong) if right + wrong else math.nan
