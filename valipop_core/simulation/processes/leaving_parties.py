"""Which members of which families emigrate, so that every cell of age and sex gets about what it is owed.

Families with children go first, since a child cannot go without an adult's place. A whole family may take a cell a
little past what it is owed, which the next step takes back. A couple is parted only for a cell that is well short.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel

HEAD, PARTNER = 1, 2
_BOTH = HEAD + PARTNER

_OVERSHOOT, _SHORTFALL = 0.25, 0.5
"""In standard deviations of chance: how far a cell may go past its due, and how far short before couples part."""


class Candidates(NamedTuple):
    """Families in the order of their turns. The members of one stand from `first` up to `end` in the other columns."""

    first: Array
    end: Array
    cell: Array
    is_child: Array
    adults: Array
    """HEAD or PARTNER for an adult. For a child, the sum of those who are its own parents."""


@kernel
def choose_leavers(families: Candidates, due: Array, owed: Array) -> Array:
    """Whether each member leaves. `owed` is each cell's `due` with its balance from earlier steps."""
    leaves, room = np.zeros(len(families.cell), np.bool_), owed.copy()
    # A cell with nothing due takes nobody.
    least = np.where(due > 0, -0.5 - _OVERSHOOT * np.sqrt(due), np.inf)
    short = np.where(due > 0, 1 + _SHORTFALL * np.sqrt(due), np.inf)
    for with_children in (True, False):
        for whole in (True, False):
            for turn in range(len(families.first)):
                first, end = families.first[turn], families.end[turn]
                adults = children = gone = 0
                for i in range(first, end):
                    children += families.is_child[i]
                    adults |= families.adults[i]
                    gone += leaves[i]
                if gone == 0 and whole and (children > 0) == with_children:
                    _try_whole(families, first, end, room, least, leaves)
                elif gone == 0 and not whole and adults == _BOTH:
                    for adult in (PARTNER, HEAD):
                        if _try_alone(families, first, end, adult, with_children, room, least, short, leaves):
                            break
    return leaves


@kernel_part
def _try_whole(families: Candidates, first: int, end: int, room: Array, least: Array, leaves: Array) -> None:
    """The family goes if that brings its members' cells, taken together, nearer to what they are owed."""
    gain, fits = 0.0, True
    for i in range(first, end):
        cell = families.cell[i]
        gain, fits = gain + room[cell] - 0.5, fits and room[cell] > least[cell]
        room[cell] -= 1
        leaves[i] = True
    if gain <= 0 or not fits:
        _take_back(families, first, end, room, leaves)


@kernel_part
def _try_alone(
    families: Candidates, first: int, end: int, adult: int, for_children: bool,
    room: Array, least: Array, short: Array, leaves: Array,
) -> bool:  # fmt: skip
    """One of a couple goes, with the children who have no other parent there, and with any whose cells are short."""
    needed, fits = False, True
    for i in range(first, end):
        cell, is_child = families.cell[i], families.is_child[i]
        is_short = room[cell] > short[cell]
        if families.adults[i] == adult or (families.adults[i] == _BOTH and is_short):
            needed, fits = needed or (is_short and is_child == for_children), fits and room[cell] > least[cell]
            room[cell] -= 1
            leaves[i] = True
    if not (needed and fits):
        _take_back(families, first, end, room, leaves)
    return needed and fits


@kernel_part
def _take_back(families: Candidates, first: int, end: int, room: Array, leaves: Array) -> None:
    for i in range(first, end):
        room[families.cell[i]] += leaves[i]
        leaves[i] = False
