"""Finds a street with room at a given distance from another, in SciPy's k-d tree of the streets.

SciPy's own queries know nothing of rings or of vacancies, so its tree is copied into arrays and searched by
kernels. Streets are points in three dimensions, which makes no place on Earth a special case.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from valipop_core.geography.earth import EARTH_RADIUS_KM, points_at
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.randomness import luck, mix

NEAR_ENOUGH_KM = 0.025
_LEAF_SIZE = 8
_DEEPEST = 256


# A node has a box that holds its streets, their positions, its second child, and how many of its streets have room.
_NODE = np.dtype(
    [(name, np.float64) for name in ("x0", "y0", "z0", "x1", "y1", "z1")]
    + [(name, np.int32) for name in ("first", "end", "second", "with_room")],
    align=True,
)
# `barred` is infinite for a street that has no room, and otherwise 0.
_POINT = np.dtype([(name, np.float64) for name in ("x", "y", "z", "barred")], align=True)
_WAITING = np.dtype([("node", np.int64), ("least_misfit", np.float64)], align=True)


class StreetIndex(NamedTuple):
    """Node 0 holds every street. A node's first child follows it, and a leaf has no second."""

    street: Array
    """The streets in the tree's order. The next two columns and all searches use positions in it."""
    points: Array
    leaf: Array
    nodes: Array
    parent: Array
    waiting: Array
    """Room for one search: the nodes still to be seen."""


def build_index(latitude: Array, longitude: Array, zones: Array) -> tuple[StreetIndex, dict[int, int]]:
    """The index, and for each zone the node that holds just its streets."""
    xyz = points_at(latitude, longitude)
    builder = _Builder(xyz, zones)
    builder.add_zones(np.unique(zones).tolist(), NOBODY)
    street, (first, end, second, parent) = np.concatenate(builder.order), np.array(builder.nodes).T.copy()
    points, nodes = np.zeros(len(street), _POINT), np.zeros(len(first), _NODE)
    nodes["first"], nodes["end"], nodes["second"], nodes["with_room"] = first, end, second, end - first
    edges = np.column_stack([first, end]).ravel()
    for axis, along in zip("xyz", xyz[street].T, strict=True):
        points[axis] = along
        for side, extreme in (("0", np.minimum), ("1", np.maximum)):
            nodes[axis + side] = extreme.reduceat(np.append(along, 0), edges)[::2]
    leaves = np.flatnonzero(second == NOBODY)
    leaf = np.repeat(leaves, (end - first)[leaves])
    return StreetIndex(street, points, leaf, nodes, parent, np.empty(_DEEPEST, _WAITING)), builder.roots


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


@kernel_part
def set_room(index: StreetIndex, position: int, has_room: bool) -> None:
    """Note whether a street has an empty abode, in every node that holds it."""
    point = index.points[position]
    node = index.leaf[position] if (point.barred == 0) != has_room else NOBODY
    point.barred = 0.0 if has_room else np.inf
    while node != NOBODY:
        index.nodes[node].with_room += 1 if has_room else -1
        node = index.parent[node]


@kernel_part
def any_street(index: StreetIndex, node: int, draw: float) -> int:
    """Each of the node's streets that has room is as likely as any other."""
    nodes, points = index.nodes, index.points
    skip = int(draw * nodes[node].with_room)
    while nodes[node].second != NOBODY:
        before = nodes[node + 1].with_room
        node, skip = (node + 1, skip) if skip < before else (nodes[node].second, skip - before)
    position = nodes[node].first
    while skip > 0 or points[position].barred:
        position, skip = position + 1, skip - (points[position].barred == 0)
    return int(position)


@kernel_part
def street_at(index: StreetIndex, root: int, origin: int, kilometres: float, key: np.uint64) -> int:
    """The first street with room that is near enough to that distance, in a random order, or else the best."""
    points, nodes, waiting, start = index.points, index.nodes, index.waiting, index.points[origin]
    x, y, z = start.x, start.y, start.z
    chord = 2 * EARTH_RADIUS_KM * np.sin(kilometres / (2 * EARTH_RADIUS_KM))
    best, misfit, count = NOBODY, np.inf, 0
    number, least = np.uint64(root), 0.0
    while True:
        node = nodes[number]
        if least < misfit - NEAR_ENOUGH_KM and node.with_room:
            if node.second != NOBODY:
                one, other = number + np.uint64(1), np.uint64(node.second)
                off_one, off_other = (
                    _least_misfit(nodes[one], x, y, z, chord),
                    _least_misfit(nodes[other], x, y, z, chord),
                )
                one_first = (off_one < off_other) | ((off_one == off_other) & (luck(key, mix(number, key)) < 0.5))
                later = waiting[np.uint64(count)]
                later.node, later.least_misfit = other if one_first else one, _most(off_one, off_other)
                count += later.least_misfit < misfit - NEAR_ENOUGH_KM
                number, least = one if one_first else other, _least(off_one, off_other)
                continue
            for at in range(node.first, node.end):
                point = points[np.uint64(at)]
                off = abs(np.sqrt((point.x - x) ** 2 + (point.y - y) ** 2 + (point.z - z) ** 2) - chord) + point.barred
                best, misfit = at if off < misfit else best, _least(off, misfit)
        if count == 0 or misfit <= NEAR_ENOUGH_KM:
            return best
        count -= 1
        number, least = np.uint64(waiting[np.uint64(count)].node), waiting[np.uint64(count)].least_misfit


@kernel_part
def _least_misfit(box: np.record, x: float, y: float, z: float, chord: float) -> float:
    """0 if the sphere of that radius cuts the node's box."""
    near_x, far_x = _squares(box.x0 - x, x - box.x1)
    near_y, far_y = _squares(box.y0 - y, y - box.y1)
    near_z, far_z = _squares(box.z0 - z, z - box.z1)
    return _most(_most(np.sqrt(near_x + near_y + near_z) - chord, chord - np.sqrt(far_x + far_y + far_z)), 0.0)


@kernel_part
def _squares(below: float, above: float) -> tuple[float, float]:
    """The least and the greatest squared distance along one axis."""
    return _most(_most(below, above), 0.0) ** 2, _least(below, above) ** 2


@kernel_part
def _most(one: float, other: float) -> float:
    """This and `_least` are one instruction each, where `max` and `min` also look for NaN."""
    return one if one > other else other


@kernel_part
def _least(one: float, other: float) -> float:
    return one if one < other else other
