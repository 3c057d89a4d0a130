"""For each parish, the others to which its people might go, without a table of all pairs.

It lists every one of the nearest. Further out it lists one in a few, and then one in a few of those, and each stands
for the others that are left out. Parishes take turns in which ones they list, so none is favoured.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from valipop_core.geography.parishes import Parishes
from valipop_core.numerics.arrays import Array

_LISTED_WHOLE = 400
"""Up to so many parishes, each lists all the others."""
_IN_A_RING, _THINNING = 64, 6


class Neighbours(NamedTuple):
    """A row for each pair, in order of origin and then of distance."""

    origin: Array
    destination: Array
    kilometres: Array
    stands_for: Array


def neighbours_in(parishes: Parishes, inhabited: Array) -> Neighbours:
    """Among the parishes with these numbers."""
    points, rings = parishes.points, []
    reached, classes = np.full(len(parishes), -1.0), 1
    while True:
        is_last = len(inhabited) <= classes * (_LISTED_WHOLE if classes == 1 else _IN_A_RING)
        for turn in range(classes):
            own = inhabited[turn::classes]
            others = inhabited[(turn + 1) % classes :: classes]
            ranks = np.arange(len(others) if is_last else _IN_A_RING) + 1
            chords, found = cKDTree(points[others]).query(points[own], ranks)
            rows, columns = ((chords > reached[own, None]) & (others[found] != own[:, None])).nonzero()
            rings.append((own[rows], others[found[rows, columns]], np.full(len(rows), classes)))
            reached[own] = np.maximum(reached[own], chords[:, -1])
        if is_last:
            break
        classes *= _THINNING
    origin, destination, stands_for = map(np.concatenate, zip(*rings, strict=True))
    kilometres = parishes.kilometres(origin, destination)
    order = np.lexsort((destination, kilometres, origin))
    return Neighbours(origin[order], destination[order].astype(np.int32), kilometres[order], stands_for[order])
