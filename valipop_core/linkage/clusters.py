"""Scores of a clustering, such as of mentions into people.

All follow from the overlaps: how many ids each true cluster shares with each predicted one. No pair is ever listed.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.linkage.scoring import Score
from valipop_core.numerics.arrays import Array

Clusters: TypeAlias = "pd.Series[Any] | Mapping[Any, Any]"


@dataclass(frozen=True)
class BCubed:
    """Of the ids clustered with one id, the share that belong with it; and of those that belong, the share found."""

    precision: float
    recall: float

    @property
    def f1(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall)

    __str__ = Score.__str__


@dataclass(frozen=True)
class ClusterScore:
    """A ratio with nothing to divide by is NaN."""

    pairwise: Score
    b_cubed: BCubed
    """Each true cluster counts alike, as in er-evaluation."""
    b_cubed_by_id: BCubed
    """Each id counts alike, as in Bagga and Baldwin's definition."""
    exact: float
    """The share of true clusters that were found whole and pure."""

    def __str__(self) -> str:
        return f"pairwise {self.pairwise}\nB-cubed {self.b_cubed}\nexact {self.exact:.3f}"


class _Overlaps(NamedTuple):
    """For each true and predicted cluster that meet: the ids that they share, and the size of each."""

    shared: Array
    true: Array
    predicted: Array


def score_clusters(predicted: Clusters, true: Clusters) -> ClusterScore:
    """Each side gives the cluster of each id. An id that `predicted` lacks, or gives no cluster, is a cluster alone."""
    overlaps = _overlaps(*_numbered(_by_id(predicted, "predicted"), _by_id(true, "true")))
    shared, true_size, predicted_size = overlaps
    # Each id is paired with every other of its cluster, which counts a pair twice.
    right, due, found = (int(shared @ (size - 1)) // 2 for size in overlaps)
    by_cluster = shared / true_size
    return ClusterScore(
        pairwise=Score(right, found - right, due - right),
        b_cubed=_b_cubed(overlaps, by_cluster),
        b_cubed_by_id=_b_cubed(overlaps, shared),
        exact=_mean((shared == true_size) & (shared == predicted_size), by_cluster),
    )


def _b_cubed(overlaps: _Overlaps, weights: Array) -> BCubed:
    return BCubed(_mean(overlaps.shared / overlaps.predicted, weights), _mean(overlaps.shared / overlaps.true, weights))


def _mean(values: Array, weights: Array) -> float:
    return float(np.average(values, weights=weights)) if len(values) else math.nan


def _by_id(clusters: Clusters, side: str) -> "pd.Series[Any]":
    if not isinstance(clusters, pd.Series | Mapping):
        raise ValipopError(
            f"The {side} clusters must be a Series or a dict from id to cluster, not a {type(clusters).__name__}. "
            'From a frame, take frame.set_index("mention_id")["cluster"].'
        )
    series = clusters if isinstance(clusters, pd.Series) else pd.Series(dict(clusters))
    if not series.index.is_unique:
        twice = series.index[series.index.duplicated()].tolist()[0]
        raise ValipopError(f"The {side} clusters give the id {twice!r} twice. An id is in one cluster.")
    return series


def _numbered(predicted: "pd.Series[Any]", true: "pd.Series[Any]") -> tuple[Array, Array]:
    """For each id of the truth, the numbers of its predicted cluster and its true one."""
    if true.hasnans:
        raise ValipopError(f"The true clusters give the id {true.index[true.isna()].tolist()[0]!r} no cluster.")
    places = true.index.get_indexer(predicted.index)
    if len(unknown := predicted.index[places < 0]):
        raise ValipopError(
            f"The true clusters lack the id {unknown[:1].tolist()[0]!r}. They lack {len(unknown):,} of the "
            f"{len(predicted):,} predicted ids, and their own are such as {true.index[:3].tolist()}."
        )
    given, labels = pd.factorize(predicted)
    numbers = len(labels) + np.arange(len(true))
    numbers[places[given >= 0]] = given[given >= 0]
    return numbers, pd.factorize(true)[0]


def _overlaps(predicted: Array, true: Array) -> _Overlaps:
    clusters = int(predicted.max(initial=0)) + 1
    meetings, shared = np.unique(true * clusters + predicted, return_counts=True)
    return _Overlaps(shared, np.bincount(true)[meetings // clusters], np.bincount(predicted)[meetings % clusters])
