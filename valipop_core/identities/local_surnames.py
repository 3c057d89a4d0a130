"""Deals the surnames that were drawn from a table out among its founders, so that each parish has its own.

The parishes stand in a line, near ones together. Each surname has a heartland somewhere on it. Its bearers fall into
branches, and each branch lies at one point, mostly near the heartland. The names in the order of their points then go
to the founders in the order of their parishes. That changes no name's count, so every table still holds.
"""

import numpy as np
from scipy.spatial import cKDTree

from valipop_core.geography.parishes import Parishes
from valipop_core.identities.namesakes import Drawn
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream

_SPREAD = 0.1
"""Half of a surname's branches lie within this share of the line from its heartland."""
_BRANCHES_A_PARISH = 1.0
"""The fewer, the more a parish differs from its neighbours. The two are fitted to how often the heads of a parish
share a surname in FreeCEN's transcripts of three districts of Cornwall."""


def deal_among_parishes(
    drawn: Drawn, founders: Array, homes: Array, keys: Array, parishes: Parishes, seed: int
) -> None:
    """Rearrange `drawn.code` among `founders`, who have these first parishes and these random keys."""
    names, tables = drawn.code[founders], drawn.table[founders]
    # Where a few parishes have most of the people, they count as few.
    parishes_in_effect = len(homes) ** 2 / np.square(np.bincount(homes)).sum()
    points = _points(names.astype(np.uint64), keys, _BRANCHES_A_PARISH * parishes_in_effect, seed)
    place_in_line = np.argsort(cKDTree(parishes.points, leafsize=1).indices)
    drawn.code[founders[order_by(tables, place_in_line[homes], keys)]] = names[np.lexsort((points, tables))]


def _points(names: Array, keys: Array, branches: float, seed: int) -> Array:
    """From 0 to 1. Branches differ in size, but two bearers are of one branch once in `branches` times."""
    number = -branches / 2 * np.log1p(-luck(keys, stream(seed, "branch of a surname")))
    branch = mix(mix(names, stream(seed, "surname's key")), number.astype(np.uint64))
    heartland = luck(names, stream(seed, "heartland"))
    # Cauchy's distribution has a long tail, as moves have.
    point = heartland + _SPREAD * np.tan(np.pi * (luck(branch, stream(seed, "place of a branch")) - 0.5))
    return np.asarray(np.abs((point + 1) % 2 - 1))  # It turns back at each end of the line.
