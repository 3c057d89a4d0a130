"""Learns from true pairs how much errors cluster.

The figure is the odds ratio between a pair's differing in one field and in another, pooled over each two fields as
Mantel and Haenszel do. Careless records and clerks are made more careless together until the profile gives it.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from valipop_core.noise.carelessness import usual_care
from valipop_core.noise.disagreement import Traits
from valipop_core.noise.kinds import MOST_TIMES
from valipop_core.numerics.arrays import Array

_TIMES_TRIED = np.geomspace(1, MOST_TIMES, 200).round(2)
_FEWEST = 10
"""Of the pairs that would differ in two fields by chance. With fewer, the ratio says nothing."""


class Clustered(NamedTuple):
    clustering: Mapping[str, float]
    real: float
    fitted: float


def learn_clustering(fields: Sequence[Traits]) -> Clustered | None:
    """None if the pairs have under two fields, or too few errors in them."""
    tables = [_real_table(one, other) for one, other in combinations(fields, 2)]
    tables = [table for table in tables if table.sum(axis=0).all() and table.sum(axis=1).all()]
    if sum(table[1].sum() * table[:, 1].sum() / table.sum() for table in tables) < _FEWEST:
        return None
    real = _odds_ratio(tables)
    tried = [{"careless_records": times, "careless_clerks": (times + 1) / 2} for times in _TIMES_TRIED.tolist()]
    ratios = np.array([_odds_ratio([_table_under(each, table) for table in tables]) for each in tried])
    best = int(np.argmin(np.abs(ratios - min(real, ratios.max()))))
    return Clustered(tried[best], real, float(ratios[best]))


def _real_table(one: Traits, other: Traits) -> Array:
    """The pairs that have both fields, by whether they differ in each."""
    known = one["known"] & other["known"]
    return np.bincount(2 * one["differ"][known] + other["differ"][known], minlength=4).reshape(2, 2)


def _table_under(clustering: Mapping[str, float], real: Array) -> Array:
    """With the same margins. A pair agrees if neither record errs, and the two records' grades are independent."""
    care, pairs = usual_care(clustering), real.sum()
    first, second = real[0].sum() / pairs, real[:, 0].sum() / pairs
    right = [1 - rate * care.times(rate) for rate in 1 - np.sqrt([first, second])]
    both = (care.shares @ (right[0] * right[1])) ** 2
    return np.asarray(pairs * np.array([[both, first - both], [second - both, 1 - first - second + both]]))


def _odds_ratio(tables: Sequence[Array]) -> float:
    alike = sum(table[0, 0] * table[1, 1] / table.sum() for table in tables)
    unlike = sum(table[0, 1] * table[1, 0] / table.sum() for table in tables)
    return float(alike / unlike) if unlike > 0 else np.inf
