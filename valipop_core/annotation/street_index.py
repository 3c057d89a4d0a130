"""Finds a street with room at a given distance from another, in SciPy's k-d tree of the streets.

SciPy's own queries know nothing of rings or of vacancies, so its tree is copied into arrays and searched by
kernels. Streets are points in three dimensions, which makes no place on Earth a special case.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.earth import EARTH_RADIUS_KM
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix

NEAR_ENOUGH_KM = 0.025
_LEAF_SIZE = 8
_DEEPEST = 256


class StreetIndex(NamedTuple):
    """Node 0 holds every street. A node's first child follows it, and a leaf has no second."""

    street: Array
    """The streets in the tree's order. The next three columns and all searches use positions in it."""
    points: Array
    leaf: Array
    has_room: Array
    first: Array
    end: Array
    second: Array
    parent: Array
    with_room: Array
    """How many of each node's streets have room."""
    corners: Array
    waiting: Array
    least: Array
    """These two are room for one search: the nodes still to be seen, and the least misfit that each may hold."""


def build_index(latitude: Array, longitude: Array, zones: Array) -> tuple[StreetIndex, dict[int, int]]:
    """The index, and for each zone the node that holds just its streets."""
    north, east = np.radians(latitude), np.radians(longitude)
    points = EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], 1)
    builder = _Builder(points, zones)
    builder.add_zones(np.unique(zones).tolist(), NOBODY)
    street, (first, end, second, parent) = np.concatenate(builder.order), np.array(builder.nodes).T.copy()
    leaves = np.flatnonzero(second == NOBODY)
    leaf, corners = np.repeat(leaves, (end - first)[leaves]), np.empty((len(first), 2, 3))
    corners[leaves, 0] = np.minimum.reduceat(points[street], first[leaves])
    corners[leaves, 1] = np.maximum.reduceat(points[street], first[leaves])
    _enclose(corners, second)
    room = np.ones(len(street), bool)
    search = np.empty(_DEEPEST, np.int64), np.empty(_DEEPEST)
    index = StreetIndex(street, points[street], leaf, room, first, end, second, parent, end - first, corners, *search)
    return index, builder.roots


class _Builder:
    """Lists the nodes of one k-d tree for each zone, joined in pairs up to a common root."""

    def __init__(self, points: Array, zones: Array) -> None:
        self._points, self._zones, self._placed = points, zones, 0
        self.nodes: list[list[int]] = []
        self.order: list[Array] = []
        self.roots: dict[int, int] = {}

    def add_zones(self, zones: list[int], parent: int) -> int:
        if len(zones) > 1:
            return self._add_pair(self.add_zones, zones[: len(zones) // 2], zones[len(zones) // 2 :], parent)
        streets = np.flatnonzero(self._zones == zones[0])
        tree = cKDTree(self._points[streets], leafsize=_LEAF_SIZE)
        self.order.append(streets[tree.indices])
        self.roots[zones[0]] = self._add_branch(tree.tree, parent)
        return self.roots[zones[0]]

    def _add_branch(self, branch: Any, parent: int) -> int:
        if branch.lesser is not None:
            return self._add_pair(self._add_branch, branch.lesser, branch.greater, parent)
        self.nodes.append([self._placed, self._placed + branch.children, NOBODY, parent])
        self._placed += branch.children
        return len(self.nodes) - 1

    def _add_pair(self, add: Any, one: Any, other: Any, parent: int) -> int:
        node, first = len(self.nodes), self._placed
        self.nodes.append([])
        add(one, node)
        second = add(other, node)
        self.nodes[node] = [first, self._placed, second, parent]
        return node


@kernel
def _enclose(corners: Array, second: Array) -> None:
    for node in range(len(second) - 1, -1, -1):
        for axis in range(3 if second[node] != NOBODY else 0):
            corners[node, 0, axis] = min(corners[node + 1, 0, axis], corners[second[node], 0, axis])
            corners[node, 1, axis] = max(corners[node + 1, 1, axis], corners[second[node], 1, axis])


@kernel_part
def set_room(index: StreetIndex, position: int, has_room: bool) -> None:
    """Note whether a street has an empty abode, in every node that holds it."""
    node = index.leaf[position] if index.has_room[position] != has_room else NOBODY
    index.has_room[position] = has_room
    while node != NOBODY:
        index.with_room[node] += 1 if has_room else -1
        node = index.parent[node]


@kernel_part
def any_street(index: StreetIndex, node: int, draw: float) -> int:
    """Each of the node's streets that has room is as likely as any other."""
    skip = int(draw * index.with_room[node])
    while index.second[node] != NOBODY:
        before = index.with_room[node + 1]
        node, skip = (node + 1, skip) if skip < before else (index.second[node], skip - before)
    position = index.first[node]
    while skip > 0 or not index.has_room[position]:
        position, skip = position + 1, skip - index.has_room[position]
    return int(position)


@kernel_part
def street_at(index: StreetIndex, root: int, origin: int, kilometres: float, key: np.uint64) -> int:
    """The first street with room that is near enough to that distance, in a random order, or else the best."""
    points, corners, second, with_room = index.points, index.corners, index.second, index.with_room
    x, y, z = points[origin, 0], points[origin, 1], points[origin, 2]
    chord = 2 * EARTH_RADIUS_KM * np.sin(kilometres / (2 * EARTH_RADIUS_KM))
    best, misfit = NOBODY, np.inf
    waiting, least, count = index.waiting, index.least, 1
    waiting[0], least[0] = root, 0.0
    while count and misfit > NEAR_ENOUGH_KM:
        count -= 1
        node = waiting[count]
        if least[count] >= misfit - NEAR_ENOUGH_KM or with_room[node] == 0:
            continue
        if second[node] == NOBODY:
            for at in range(index.first[node], index.end[node]):
                off = abs(
                    np.sqrt((points[at, 0] - x) ** 2 + (points[at, 1] - y) ** 2 + (points[at, 2] - z) ** 2) - chord
                )
                if off < misfit and index.has_room[at]:
                    best, misfit = at, off
            continue
        one, other = node + 1, second[node]
        off_one, off_other = _least_misfit(corners, one, x, y, z, chord), _least_misfit(corners, other, x, y, z, chord)
        if off_one < off_other or (off_one == off_other and luck(key, mix(np.uint64(node), key)) < 0.5):
            one, other, off_one, off_other = other, one, off_other, off_one
        waiting[count], least[count], waiting[count + 1], least[count + 1] = one, off_one, other, off_other
        count += 2
    return best


@kernel_part
def _least_misfit(corners: Array, node: int, x: float, y: float, z: float, chord: float) -> float:
    """0 if the sphere of that radius cuts the node's box."""
    nearest = farthest = 0.0
    for axis in range(3):
        at = x if axis == 0 else y if axis == 1 else z
        below, above = corners[node, 0, axis] - at, at - corners[node, 1, axis]
        nearest += max(below, above, 0.0) ** 2
        farthest += min(below, above) ** 2
    return float(max(np.sqrt(nearest) - chord, chord - np.sqrt(farthest), 0.0))
