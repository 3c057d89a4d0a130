"""Deals the surnames that were drawn from a table out among its founders, so that each parish has its own.

A founder belongs to the parish in the middle of their male line's descendants at t0, since a burn-in's moves would
undo an earlier pattern. A tour runs through the parishes, taking near ones together. Each surname has a heartland on
it, and falls into branches that each lie at one point, mostly near the heartland. The names in the order of their
points then go to the founders in the order of their parishes. No name's count changes, so every table still holds.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from valipop_core.geography.parishes import Parishes
from valipop_core.identities.namesakes import Drawn
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.batches import present_on
from valipop_core.population.columns import People
from valipop_core.population.residences import Residences

_SPREAD = 0.08
"""Half of a surname's branches lie within this share of the tour from its heartland."""
_BRANCHES_A_PARISH = 1.5
"""The fewer, the more a parish differs from its neighbours. The two are fitted to how often the heads of a parish
share a surname in FreeCEN's transcripts of three districts of Cornwall."""


class Homelands(NamedTuple):
    """Where people live, and the day for which the surnames are dealt, which is t0."""

    residences: Residences
    parishes: Parishes
    day: int


def deal_among_parishes(drawn: Drawn, people: People, ancestor: Array, places: Homelands, seed: int) -> None:
    """Rearrange `drawn.code` among the founders of living lines. `ancestor` is each person's line's founder."""
    bearers = np.flatnonzero(present_on(people, places.day))
    if len(bearers) == 0:
        return
    tree = cKDTree(places.parishes.points, leafsize=1)
    founders, middles = _middles_of_lines(bearers, ancestor, places)
    homes = tree.query(middles)[1]
    names, tables, keys = drawn.code[founders], drawn.table[founders], people.random_key[founders]
    # Where a few parishes have most of the people, they count as few.
    parishes_in_effect = len(homes) ** 2 / np.square(np.bincount(homes)).sum()
    points = _points(names.astype(np.uint64), keys, _BRANCHES_A_PARISH * parishes_in_effect, seed)
    place_on_tour = np.argsort(tree.indices)
    drawn.code[founders[order_by(tables, place_on_tour[homes], keys)]] = names[np.lexsort((points, tables))]


def _middles_of_lines(bearers: Array, ancestor: Array, places: Homelands) -> tuple[Array, Array]:
    """The founders of these people's lines, and the mean position of each one's descendants among them."""
    rows = places.residences.spells(len(ancestor)).rows(bearers, np.full(len(bearers), places.day))
    founders, line, sizes = np.unique(ancestor[bearers], return_inverse=True, return_counts=True)
    points = places.parishes.points[places.residences.parish[rows]]
    return founders, np.column_stack([np.bincount(line, axis) / sizes for axis in points.T])


def _points(names: Array, keys: Array, branches: float, seed: int) -> Array:
    """From 0 to 1. Branches differ in size, but two bearers are of one branch once in `branches` times."""
    number = -branches / 2 * np.log1p(-luck(keys, stream(seed, "branch of a surname")))
    branch = mix(mix(names, stream(seed, "surname's key")), number.astype(np.uint64))
    heartland = luck(names, stream(seed, "heartland"))
    # Cauchy's distribution has a long tail, as moves have.
    point = heartland + _SPREAD * np.tan(np.pi * (luck(branch, stream(seed, "place of a branch")) - 0.5))
    return np.asarray(np.abs((point + 1) % 2 - 1))  # It turns back at each end of the tour.
