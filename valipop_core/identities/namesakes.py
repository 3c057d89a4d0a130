"""Deals the forenames that were drawn from a table out among its babies, so that names run in families.

Babies are named in order of birth. One who wants another name than the one drawn for them swaps with a baby born a
little later, under the same table. A swap changes no name's count, so every table still holds.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.identities.labels import NO_LABEL
from valipop_core.log import log
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part, read_only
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
    """A name for each person, and the number of the table that it came from."""

    code: Array
    table: Array
    spares: Array
    """Further draws from each table, for its last babies, who have nobody to swap with."""


class _Queue(NamedTuple):
    """Everyone in the order in which they are named. Among those of one sex, each table's babies stand together."""

    baby: Array
    next_holder: Array
    """For each place, the next of that sex who drew the same name, or NOBODY."""
    first_holder: Array
    """For each name and sex, where that chain starts. It moves on as the babies are named."""


class _Families(NamedTuple):
    male: Array
    birth: Array
    death: Array
    parents: Array
    mother: Array
    father: Array
    key: Array
    youngest: Array
    """Siblings form a chain, from each couple's youngest so far."""
    elder: Array


def deal_out(drawn: Drawn, people: People, strength: float, salt: np.uint64) -> None:
    """Rearrange `drawn.code`. Nobody gets the name of a living full sibling, unless their table has no other."""
    # Immigrants come first, so that the names of a child's parents and elder siblings are settled before its own.
    by_birth = order_by(people.born_here, people.birth_date, people.random_key)
    names = max(drawn.code.max(initial=0), drawn.spares.max()) + 2  # The last stands for NO_LABEL.
    queue = _Queue(by_birth, np.empty(len(people), np.int32), np.full((names, 2), NOBODY, np.int32))
    youngest = np.full(people.partnership_id.max(initial=0) + 1, NOBODY, np.int32)
    lives = people.male, people.birth_date, people.death_date
    kin = people.partnership_id, people.mother_id, people.father_id
    columns = [read_only(column) for column in (*lives, *kin, people.random_key)]
    families = _Families._make([*columns, youngest, np.empty(len(people), np.int32)])
    shares, taken_for = strength * np.array([AFTER_MOTHER, AFTER_FATHER]), np.full(names, NOBODY, np.int32)
    if clashes := _deal(drawn, queue, families, taken_for, shares, np.zeros(2), salt):
        log.warning(
            "%s children have a living sibling's forename, since their table has too few others.", f"{clashes:,}"
        )


@kernel
def _deal(
    drawn: Drawn, queue: _Queue, families: _Families, taken_for: Array, shares: Array, owed: Array, salt: np.uint64
) -> int:
    """`taken_for` has, for each name, the latest baby who has a living sibling of that name."""
    code, clashes = drawn.code, 0
    _link_holders(queue, code, families.male)
    for place in range(len(code)):
        baby = queue.baby[place]
        if families.parents[baby] == NOBODY or code[baby] == NO_LABEL:
            continue
        _join_siblings(families, code, taken_for, baby)
        sex = int(families.male[baby])
        wanted, first = code[families.father[baby] if sex else families.mother[baby]], code[baby]
        eagerness = min(shares[sex] + owed[sex] / _BABIES_TO_MAKE_UP, _MOST_EAGER * shares[sex])
        is_open = wanted != NO_LABEL and taken_for[wanted] != baby
        if luck(families.key[baby], salt) < eagerness and is_open and wanted != first:
            _swap(code, baby, _next_holder(drawn, queue, place, wanted, sex))
        if taken_for[code[baby]] == baby:
            clashes += not _take_another(drawn, queue, families.male, place, taken_for)
        owed[sex] += shares[sex] + (first == wanted) - (code[baby] == wanted)
        owed[sex] = min(owed[sex], _MOST_EAGER * shares[sex] * _BABIES_TO_MAKE_UP)
    return clashes


@kernel_part
def _link_holders(queue: _Queue, code: Array, male: Array) -> None:
    for place in range(len(code) - 1, -1, -1):
        name, sex = code[queue.baby[place]], int(male[queue.baby[place]])
        queue.next_holder[place], queue.first_holder[name, sex] = queue.first_holder[name, sex], place


@kernel_part
def _join_siblings(families: _Families, code: Array, taken_for: Array, baby: int) -> None:
    sibling = families.elder[baby] = families.youngest[families.parents[baby]]
    families.youngest[families.parents[baby]] = baby
    while sibling != NOBODY:
        if families.death[sibling] >= families.birth[baby]:
            taken_for[code[sibling]] = baby
        sibling = families.elder[sibling]


@kernel_part
def _next_holder(drawn: Drawn, queue: _Queue, place: int, name: int, sex: int) -> int:
    """A later baby of the same table who still has the name, or else this one."""
    baby, later = queue.baby[place], queue.first_holder[name, sex]
    while later != NOBODY and later <= place:
        later = queue.first_holder[name, sex] = queue.next_holder[later]
    for _ in range(_MOST_BORROWED):
        if later == NOBODY or drawn.table[queue.baby[later]] != drawn.table[baby]:
            break
        if drawn.code[queue.baby[later]] == name:
            return int(queue.baby[later])
        later = queue.next_holder[later]
    return int(baby)


@kernel_part
def _take_another(drawn: Drawn, queue: _Queue, male: Array, place: int, taken_for: Array) -> bool:
    baby, distance = queue.baby[place], 0
    for later in queue.baby[place + 1 :]:
        if male[later] != male[baby]:
            continue
        distance += 1
        if distance == _FURTHEST_SWAP or drawn.table[later] != drawn.table[baby]:
            break
        if taken_for[drawn.code[later]] != baby:
            _swap(drawn.code, baby, later)
            return True
    for spare in drawn.spares[drawn.table[baby]]:
        if taken_for[spare] != baby:
            drawn.code[baby] = spare
            return True
    return False


@kernel_part
def _swap(code: Array, one: int, other: int) -> None:
    code[one], code[other] = code[other], code[one]
