"""Emigration and immigration, from what births and deaths leave unexplained between two population tables.

Each five-year cohort of each sex gets the one net rate that takes it from the first table to the second. The rate
follows the cohort as it ages, so every year has tables of its own, whose rows move up a year at a time.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from valipop_core.importers.conversion import Pyramid
from valipop_core.importers.projection import AGES, Flows, Vital, a_year_on, single_ages
from valipop_core.importers.spans import Ages
from valipop_core.numerics.arrays import Array

WIDTH = 5
OLDEST = 85
"""Cohorts that are this old at the second table do not migrate. Their residual is mostly the error of death rates."""

CHILDHOOD, PARENTHOOD = 18, 55
COMPANIONS = 0.75
"""A net figure may have children leave while their parents' cohorts arrive, but a child does not move alone. So
everyone under PARENTHOOD leaves, and the adults among them arrive, at no less than this share of the children's highest
rate. What that adds to one flow it also adds to the other, which leaves the net figure as it was."""

_HIGHEST_RATE = 1.0
_MOST_ROUNDS, _CLOSE_ENOUGH = 40, 1e-5
_COHORTS = OLDEST // WIDTH


class Migration(NamedTuple):
    """One year's tables. The rates run over sex (women first) and row, and mean what the inputs of a run mean."""

    rows: list[Ages]
    emigration: Array
    immigration: Array


def derive_migration(pyramids: Mapping[int, Pyramid], vital: Mapping[int, Vital]) -> dict[int, Migration]:
    """For each year that lies between two pyramids, provided that all the years between them have vital rates."""
    tables: dict[int, Migration] = {}
    people = None
    for start, end in pairwise(sorted(pyramids)):
        years = range(start, end)
        if not all(year in vital for year in years):
            people = None
            continue
        # Going on from the projection, and not from the table, keeps small errors from adding up.
        people = single_ages(pyramids[start]) if people is None else people
        people, found = _fit(people, single_ages(pyramids[end]), [vital[year] for year in years])
        tables |= dict(zip(years, found, strict=True))
    return tables


def _fit(people: Array, target: Array, vital: Sequence[Vital]) -> tuple[Array, list[Migration]]:
    """Each round moves a cohort's rate by the growth that the cohort still lacks."""
    years_lived = np.minimum(AGES[:OLDEST] + 0.5, len(vital)).reshape(-1, WIDTH).mean(axis=1)
    # The trace of a person keeps an empty cohort from dividing by zero.
    trace, net = 1e-7 * target.sum() + 1e-100, np.zeros((2, _COHORTS))
    for _ in range(_MOST_ROUNDS):
        *_, (end, _) = steps = list(_project(people, vital, net))
        lacking = np.log((_by_cohort(target) + trace) / (_by_cohort(end) + trace))
        if np.abs(lacking).max() < _CLOSE_ENOUGH:
            break
        net = np.clip(net + lacking / years_lived, -_HIGHEST_RATE, _HIGHEST_RATE)
    return end, [tables for _, tables in steps]


def _by_cohort(people: Array) -> Array:
    return np.asarray(people[:, :OLDEST].reshape(2, -1, WIDTH).sum(axis=2))


def _project(people: Array, vital: Sequence[Vital], net: Array) -> Iterator[tuple[Array, Migration]]:
    """The people at the end of each year, and that year's tables."""
    for years_left, rates in zip(reversed(range(len(vital))), vital, strict=True):
        edges = np.maximum(np.arange(0, OLDEST + 1, WIDTH) - years_left, 0)
        born = edges[1:] > 0
        lows, widths = edges[:-1][born], np.diff(edges)[born]
        leaving, arriving = _both_ways(net[:, born], lows)
        arriving = arriving * np.add.reduceat(people[:, : edges[-1]], lows, axis=1) / (people.sum() or 1)
        flows = Flows(*np.zeros((2, 2, len(AGES))))
        flows.emigration[:, : edges[-1]] = np.repeat(leaving, widths, axis=1)
        flows.immigration[:, : edges[-1]] = np.repeat(arriving / widths, widths, axis=1)
        people = a_year_on(people, rates, flows)
        rows = [Ages(low, low + width - 1) for low, width in zip(lows.tolist(), widths.tolist(), strict=True)]
        yield people, Migration(rows, leaving, arriving)


def _both_ways(net: Array, lows: Array) -> tuple[Array, Array]:
    """Emigrants and immigrants, both out of the years lived by their own cohort."""
    children, families = lows < CHILDHOOD, lows < PARENTHOOD
    leaving = np.maximum(-net, 0)
    leaving = np.maximum(leaving, COMPANIONS * leaving[:, children].max() * families)
    arriving = leaving + net
    arriving = np.maximum(arriving, COMPANIONS * arriving[:, children].max() * (families & ~children))
    return np.minimum(arriving - net, _HIGHEST_RATE), arriving
