"""Lets an abode to each home as it begins, and takes it back once the home has ended."""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.geography.street_index import StreetIndex, any_street, set_room, street_at
from valipop_core.households.homes import Homes
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import fetch_for_later, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck

# An abode gets a row when it is first let. A street's vacated abodes form a skew heap, with the lowest on top.
_STREET = np.dtype([("capacity", np.int64), ("let", np.int32), ("vacated", np.int32)], align=True)
_ABODE = np.dtype([(name, np.int32) for name in ("street", "rank", "left", "right")], align=True)
# Where the list of a parish's empty abodes starts, its length, and how many abodes the parish has.
_STOCK = np.dtype([(name, np.int32) for name in ("start", "empty", "built")])


class Searches(NamedTuple):
    """For each home: the node of the index that holds its zone, the distance from its origin, and a key for ties."""

    root: Array
    kilometres: Array
    key: Array


def let(index: StreetIndex, capacity: Array, homes: Homes, searches: Searches) -> tuple[Array, Array]:
    """Each home's street, and its abode there from 0: the lowest that is empty."""
    streets = np.zeros(len(capacity), _STREET)
    streets["capacity"], streets["vacated"] = capacity[index.street], NOBODY
    abodes, abode = np.empty(len(homes.begin), _ABODE), np.zeros(len(homes.begin), np.int32)
    closing = order_by(homes.end)
    _let(index, streets, abodes, homes, closing, searches, abode)
    return index.street.astype(np.int32)[abodes["street"][abode]], abodes["rank"][abode]


@kernel
def _let(
    index: StreetIndex, streets: Array, abodes: Array, homes: Homes, closing: Array, searches: Searches, abode: Array
) -> None:
    closed = used = 0
    for home in range(len(abode)):
        fetch_for_later(abode, homes.origin, home)
        while homes.end[closing[closed]] < homes.begin[home]:
            fetch_for_later(homes.end, closing, closed)
            fetch_for_later(abode, closing, closed)
            _vacate(index, streets, abodes, abode[closing[closed]])
            closed += 1
        root, key = searches.root[home], searches.key[home]
        if homes.origin[home] == NOBODY:
            position = any_street(index, root, luck(key, key >> np.uint64(1)))
        else:
            position = street_at(index, root, abodes[abode[homes.origin[home]]].street, searches.kilometres[home], key)
        street = streets[position]
        if street.vacated == NOBODY:
            abodes[used].street, abodes[used].rank = position, street.let
            abode[home], used = used, used + 1
        else:
            abode[home], lowest = street.vacated, abodes[street.vacated]
            street.vacated = _merge(abodes, lowest.left, lowest.right)
        street.let += 1
        set_room(index, position, street.let < street.capacity)


@kernel_part
def _vacate(index: StreetIndex, streets: Array, abodes: Array, abode: Any) -> None:
    row, street = abodes[abode], streets[abodes[abode].street]
    row.left = row.right = NOBODY
    street.vacated, street.let = _merge(abodes, street.vacated, abode), street.let - 1
    set_room(index, row.street, True)


@kernel_part
def _merge(abodes: Array, one: Any, other: Any) -> int:
    """The top of one heap that holds these two (Sleator and Tarjan, 1986)."""
    top = above = NOBODY
    while one != NOBODY or other != NOBODY:
        if one == NOBODY or (other != NOBODY and abodes[other].rank < abodes[one].rank):
            one, other = other, one
        if above == NOBODY:
            top = one
        else:
            abodes[above].left = one
        if other == NOBODY:
            break
        above, one = one, abodes[one].right
        abodes[above].right = abodes[above].left
    return int(top)


def let_in_parishes(homes: Homes, parishes: int, keys: Array) -> tuple[Array, Array]:
    """Each home's abode among its parish's from 0, and how many each parish has needed.

    A home takes any that stands empty, and a new one only if none does.
    """
    counts, stocks = np.bincount(homes.parish, minlength=parishes), np.zeros(parishes, _STOCK)
    stocks["start"] = counts.cumsum() - counts
    empty, abode = np.empty((2, len(keys)), np.int32)
    _let_in_parishes(homes, order_by(homes.end), keys, stocks, empty, abode)
    return abode, stocks["built"].astype(np.int64)


@kernel
def _let_in_parishes(homes: Homes, closing: Array, keys: Array, stocks: Array, empty: Array, abode: Array) -> None:
    closed = 0
    for home in range(len(abode)):
        while homes.end[closing[closed]] < homes.begin[home]:
            stock = stocks[homes.parish[closing[closed]]]
            empty[stock.start + stock.empty] = abode[closing[closed]]
            stock.empty, closed = stock.empty + 1, closed + 1
        stock = stocks[homes.parish[home]]
        if stock.empty == 0:
            abode[home], stock.built = stock.built, stock.built + 1
        else:
            chosen = stock.start + int(luck(keys[home], np.uint64(0)) * stock.empty)
            stock.empty -= 1
            abode[home], empty[chosen] = empty[chosen], empty[stock.start + stock.empty]
