"""Replaces emigrating households by immigrant ones.

A household is copied with its members' parents and latest partners, under new identities but with the
same dates. A copy of part of a valid family tree is valid, and it leaves every rate as it was.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import day_between, mix
from valipop_core.population.columns import follow
from valipop_core.simulation.machinery.state import REMEMBERED, State
from valipop_core.simulation.machinery.step import Step

_SELF, _MOTHER, _FATHER, _MAN, _WOMAN = range(5)
"""The people who are copied for each emigrant. The last two are those of the latest partnership."""
_FAMILY, _PARTNERSHIP = range(2)
"""And the couples. The latest partnership comes too if it has ended, so that a widow arrives as a widow."""


class _Copies(NamedTuple):
    """New ids for original rows. Two households that share an original each get a copy of their own."""

    id: Array
    """By emigrant and relation."""
    original: Array
    """For each copy, as is the next."""
    emigrant: Array


def replace_by_immigrants(state: State, step: Step, emigrants: Array, households: Array, keys: Array) -> Array:
    """The ids of the immigrants. The emigrants stand in order of household, and `keys` are those of their heads."""
    people, couples = state.people, state.couples
    days = day_between(keys, step.salt("date of emigration"), step.start, step.end)
    own = people.rows(emigrants)
    partners = (follow(couples[sex], own["partnership"]) for sex in ("man", "woman"))
    relatives = np.column_stack([emigrants, own["mother"], own["father"], *partners])
    partnerships = np.column_stack([own["family"], own["partnership"]])
    new_people = _number_copies(relatives, households, people.count)
    new_couples = _number_copies(partnerships, households, couples.count)
    first_person, first_couple = people.count, couples.count
    people.add(len(new_people.original))
    couples.add(len(new_couples.original))
    _copy_people(people.data, first_person, new_people, days, keys, step.salt("immigrant"))
    _copy_couples(couples.data, first_couple, new_couples, new_people.id, partnerships)
    _admit(people.data, couples.data, emigrants, new_people.id, new_couples.id, days, step.gestation)
    for column in REMEMBERED:
        people[column][new_people.id[:, _SELF]] = own[column]
    return new_people.id[:, _SELF]


def _number_copies(originals: Array, households: Array, first_id: int) -> _Copies:
    """They are numbered by household, and within one in the order of the originals."""
    emigrants, relations = (originals != NOBODY).nonzero()
    pairs, copy = np.unique(households[emigrants] << 32 | originals[emigrants, relations], return_inverse=True)
    copies = _Copies(np.full_like(originals, NOBODY), pairs.astype(np.int32), np.empty(len(pairs), np.int64))
    copies.id[emigrants, relations], copies.emigrant[copy] = first_id + copy, emigrants
    return copies


@kernel
def _copy_people(people: Array, first: int, copies: _Copies, days: Array, keys: Array, salt: np.uint64) -> None:
    """Everyone starts as an invented relative, who has only a sex and the dates of a life."""
    for i in range(len(copies.original)):
        old, new, emigrant = people[copies.original[i]], people[first + i], copies.emigrant[i]
        new.key, new.male, new.birth = mix(old.key, mix(keys[emigrant], salt)), old.male, old.birth
        new.death, new.resident = old.death if old.death < days[emigrant] else NEVER, False


@kernel
def _copy_couples(couples: Array, first: int, copies: _Copies, relatives: Array, partnerships: Array) -> None:
    for i in range(len(copies.original)):
        old, new, emigrant = couples[copies.original[i]], couples[first + i], copies.emigrant[i]
        is_own = copies.original[i] == partnerships[emigrant, _PARTNERSHIP]
        new.man = relatives[emigrant, _MAN if is_own else _FATHER]
        new.woman = relatives[emigrant, _WOMAN if is_own else _MOTHER]
        new.start, new.wedding, new.separation = old.start, old.wedding, old.separation
        new.children = new.children_before_entry = old.children
        if old.adulterous:
            # An adulterous father's other partner is not copied, so the copy is a couple that parted at once.
            new.separation, new.custodian = old.start + 1, new.woman
        elif old.custodian != NOBODY:
            new.custodian = new.man if old.custodian == old.man else new.woman


@kernel
def _admit(
    people: Array, couples: Array, emigrants: Array, relatives: Array, partnerships: Array, days: Array, gestation: int
) -> None:
    """The emigrants depart, and their own copies take up their lives."""
    for i in range(len(emigrants)):
        old, new = people[emigrants[i]], people[relatives[i, _SELF]]
        new.resident, new.arrival, old.departure, new.location = True, days[i], days[i], old.location
        new.mother, new.father, new.family = relatives[i, _MOTHER], relatives[i, _FATHER], partnerships[i, _FAMILY]
        new.partnership = new.latest = partnerships[i, _PARTNERSHIP]
        new.single_from, new.last_birth = old.single_from, old.last_birth
        new.next_birth_from = max(old.next_birth_from, days[i] + gestation)
        new.children = new.children_before_entry = old.children
        if new.partnership != NOBODY:
            couples[new.partnership].wedding_from = days[i] + 1
    # Children who come along have rows, so they are not among the children before entry.
    for i in range(len(emigrants)):
        child = people[relatives[i, _SELF]]
        if child.family != NOBODY:
            couples[child.family].children_before_entry -= 1
            people[child.mother].children_before_entry -= people[child.mother].resident
            people[child.father].children_before_entry -= people[child.father].resident
