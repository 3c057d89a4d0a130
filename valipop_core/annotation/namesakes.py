"""Deals the forenames that were drawn from a table out among its babies, so that names run in families.

Babies are named in order of birth. One who wants another name than the one drawn for them swaps with a baby born a
little later, under the same table. A swap changes no name's count, so every table still holds.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.annotation.labels import NO_LABEL
from valipop_core.log import log
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck
from valipop_core.population.columns import People

AFTER_MOTHER, AFTER_FATHER = 1 / 14, 1 / 8
"""The shares of daughters and of sons who have that parent's forename, beyond those who would by chance. They are
from FreeCEN's transcripts of the censuses of Cornwall and Durham."""

_MOST_BORROWED = 8
"""A name is taken from no more than its next few holders, so one that has gone out of fashion stays rare."""
_BABIES_TO_MAKE_UP, _MOST_EAGER = 100, 3
"""A second son cannot have a living brother's name, so others make up for him, but only so far."""
_FURTHEST_SWAP = 200


class Drawn(NamedTuple):
    """A forename for each person, and the number of the table that it came from."""

    code: Array
    table: Array
    spares: Array
    """Further draws from each table, for its last babies, who have nobody to swap with."""


class _Queue(NamedTuple):
    """Everyone, table by table and in order of birth."""

    code: Array
    table: Array
    holders: Array
    """Each drawn name with its place in the queue, as one number, sorted."""


class _Families(NamedTuple):
    male: Array
    birth: Array
    death: Array
    parents: Array
    same_sex_parent: Array
    key: Array


def deal_out(drawn: Drawn, people: People, strength: float, salt: np.uint64) -> Array:
    """Each person's forename. Nobody gets that of a living full sibling, unless their table has no other."""
    # Immigrants come first, so that the names of a child's parents and elder siblings are settled before its own.
    by_birth = order_by(people.born_here, people.birth_date, people.random_key)
    order = by_birth[order_by(drawn.table[by_birth])]
    place = np.empty_like(order)
    place[order] = np.arange(len(order), dtype=order.dtype)
    code = drawn.code[order]
    queue = _Queue(code, drawn.table[order], np.sort(code.astype(np.int64) * len(code) + np.arange(len(code))))
    parent = np.where(people.male, people.father_id, people.mother_id)
    families = _Families(
        people.male, people.birth_date, people.death_date, people.partnership_id, parent, people.random_key
    )
    shares = strength * np.array([AFTER_MOTHER, AFTER_FATHER])
    if clashes := _deal(queue, place, by_birth, families, drawn.spares, shares, salt):
        log.warning(
            "%s children have a living sibling's forename, since their table has too few others.", f"{clashes:,}"
        )
    return np.asarray(code[place])


@kernel
def _deal(
    queue: _Queue, place: Array, by_birth: Array, families: _Families, spares: Array, shares: Array, salt: np.uint64
) -> int:
    code, owed, clashes = queue.code, np.zeros(2), 0
    # Siblings form a chain from the youngest so far.
    youngest, elder = np.full(families.parents.max() + 2, NOBODY, np.int32), np.empty(len(place), np.int32)
    taken = [code[0]][:0]
    for baby in by_birth:
        at, parents, sex = place[baby], families.parents[baby], int(families.male[baby])
        if parents == NOBODY or code[at] == NO_LABEL:
            continue
        taken.clear()
        sibling = elder[baby] = youngest[parents]
        youngest[parents] = baby
        while sibling != NOBODY:
            if families.death[sibling] >= families.birth[baby]:
                taken.append(code[place[sibling]])
            sibling = elder[sibling]

        wanted, drawn = code[place[families.same_sex_parent[baby]]], code[at]
        eagerness = min(shares[sex] + owed[sex] / _BABIES_TO_MAKE_UP, _MOST_EAGER * shares[sex])
        is_open = wanted != NO_LABEL and wanted not in taken
        if is_open and wanted != drawn and luck(families.key[baby], salt) < eagerness:
            _swap(code, at, _next_holder(queue, at, wanted))
        if code[at] in taken:
            clashes += not _take_another(queue, at, taken, spares[queue.table[at]])
        owed[sex] += shares[sex] + (drawn == wanted) - (code[at] == wanted)
        owed[sex] = min(owed[sex], _MOST_EAGER * shares[sex] * _BABIES_TO_MAKE_UP)
    return clashes


@kernel
def _next_holder(queue: _Queue, at: int, name: int) -> int:
    """The place of a later baby who still has the name, or else `at` itself."""
    offset = np.int64(name) * len(queue.code)
    first = np.searchsorted(queue.holders, offset + at + 1)
    for holder in queue.holders[first : first + _MOST_BORROWED]:
        later = holder - offset
        if later < len(queue.code) and queue.table[later] == queue.table[at] and queue.code[later] == name:
            return int(later)
    return at


@kernel
def _take_another(queue: _Queue, at: int, taken: list[int], spares: Array) -> bool:
    for later in range(at + 1, min(at + _FURTHEST_SWAP, len(queue.code))):
        if queue.table[later] == queue.table[at] and queue.code[later] not in taken:
            _swap(queue.code, at, later)
            return True
    for spare in spares:
        if spare not in taken:
            queue.code[at] = spare
            return True
    return False


@kernel_part
def _swap(code: Array, one: int, other: int) -> None:
    code[one], code[other] = code[other], code[one]
