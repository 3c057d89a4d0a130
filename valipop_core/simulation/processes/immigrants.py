"""Replaces emigrating households by immigrant ones.

A household is copied with its members' parents and latest partners, under new identities but with the
same dates. A copy of part of a valid family tree is valid, and it leaves every rate as it was.
"""

from dataclasses import dataclass

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.randomness import mix
from valipop_core.population.columns import follow
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step


@dataclass(frozen=True)
class Movers:
    """A row for each emigrant. The last three columns are the same within a household."""

    id: Array
    household: Array
    day: Array
    salt: Array


class _Copies:
    """New ids for original rows. Two households that share an original each get a copy of their own."""

    def __init__(self, movers: Movers, originals: list[Array], first_id: int) -> None:
        mover = np.tile(np.arange(len(movers.id)), len(originals))
        original = np.concatenate(originals)
        self._household, self._first_id = movers.household, first_id
        known = np.flatnonzero(original != NOBODY)
        self._codes, first = np.unique(self._code(mover[known], original[known]), return_index=True)
        self.mover, self.original = mover[known[first]], original[known[first]]

    def _code(self, mover: Array, original: Array) -> Array:
        return np.asarray(self._household[mover] * 2**32 + original)

    def id_of(self, mover: Array, original: Array) -> Array:
        new_id = self._first_id + np.searchsorted(self._codes, self._code(mover, original))
        return np.where(original == NOBODY, NOBODY, new_id)


def replace_by_immigrants(state: State, step: Step, movers: Movers) -> Array:
    """The ids of the immigrants, in the order of the emigrants."""
    old = state.people.data.take(movers.id)
    # The latest partnership comes too if it has ended, so that a widow arrives as a widow.
    partners = [follow(state.couples[role], old["partnership"]) for role in ("man", "woman")]
    people = _Copies(movers, [movers.id, old["mother"], old["father"], *partners], state.people.count)
    couples = _Copies(movers, [old["family"], old["partnership"]], state.couples.count)
    _copy_people(state, movers, people)
    _copy_couples(state, people, couples)

    each = np.arange(len(movers.id))
    ids, partnership = people.id_of(each, movers.id), couples.id_of(each, old["partnership"])
    for column, values in {
        "resident": True,
        "arrival": movers.day,
        "location": old["location"],
        "mother": people.id_of(each, old["mother"]),
        "father": people.id_of(each, old["father"]),
        "family": couples.id_of(each, old["family"]),
        "partnership": partnership,
        "latest": partnership,
        "single_from": old["single_from"],
        "last_birth": old["last_birth"],
        "nursed": old["nursed"],
        "next_birth_from": np.maximum(old["next_birth_from"], movers.day + step.gestation),
        "children": old["children"],
        "children_before_entry": old["children"],
    }.items():
        state.people[column][ids] = values
    _link_children(state, ids)
    state.couples["wedding_from"][partnership[partnership != NOBODY]] = movers.day[partnership != NOBODY] + 1
    state.people["departure"][movers.id] = movers.day
    return ids


def _copy_people(state: State, movers: Movers, people: _Copies) -> None:
    """Everyone starts as an invented relative, who has only a sex and the dates of a life."""
    old = state.people.data.take(people.original)
    state.people.add(
        len(old),
        key=mix(old["key"], movers.salt[people.mover]),
        male=old["male"],
        birth=old["birth"],
        death=np.where(old["death"] < movers.day[people.mover], old["death"], NEVER),
        resident=False,
    )


def _copy_couples(state: State, people: _Copies, couples: _Copies) -> None:
    old = state.couples.data.take(couples.original)
    woman = people.id_of(couples.mover, old["woman"])
    # An adulterous father's other partner is not copied, so the copy is a couple that parted at once.
    state.couples.add(
        len(old),
        man=people.id_of(couples.mover, old["man"]),
        woman=woman,
        start=old["start"],
        wedding=old["wedding"],
        separation=np.where(old["adulterous"], old["start"] + 1, old["separation"]),
        custodian=np.where(old["adulterous"], woman, people.id_of(couples.mover, old["custodian"])),
        children=old["children"],
        children_before_entry=old["children"],
    )


def _link_children(state: State, immigrants: Array) -> None:
    """Children who come along have rows, so they are not among the children before entry."""
    people = state.people
    children = immigrants[people["family"][immigrants] != NOBODY]
    np.subtract.at(state.couples["children_before_entry"], people["family"][children], 1)
    parents = np.concatenate([people["mother"][children], people["father"][children]])
    np.subtract.at(people["children_before_entry"], parents[people["resident"][parents]], 1)
