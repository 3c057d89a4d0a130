"""Who shares a home, and when. This needs no map: `addresses` then gives each home a place.

A home is one household's stay at one address. It begins when someone moves in, and ends on the day on which
the last of them dies or leaves.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population

_ADULT_AGE = 18
# The order within a day lets a child be born into its parents' new home, and lets people die at home.
_UNION, _LONE_BIRTH, _ENTRY, _SEPARATION, _EXIT = range(5)


class Homes(NamedTuple):
    """In the order in which they begin."""

    begin: Array
    end: Array
    head: Array
    """Who moves in first: the woman, for a couple."""
    origin: Array
    """The home from which the move is measured, or NOBODY."""


class Stays(NamedTuple):
    """In order of time. Each lasts until the person's next, or until their exit."""

    person: Array
    day: Array
    home: Array


_PERSON = np.dtype(
    [(name, np.int32) for name in ("birth", "exit", "family", "partner_at_entry", "home")]
    # A person's children form a chain: the youngest points to the mother's, or the father's, child before it.
    + [(name, np.int32) for name in ("youngest", "mothers_previous", "fathers_previous")]
    + [("male", np.bool_), ("partnered", np.bool_)],
    align=True,
)
_COUPLE = np.dtype(
    [(name, np.int32) for name in ("man", "woman", "custodian", "separation")]
    + [(name, np.bool_) for name in ("adulterous", "from_his_home", "he_leaves")],
    align=True,
)
_HOME = np.dtype([(name, np.int32) for name in (*Homes._fields, "members")], align=True)


class _Town(NamedTuple):
    people: Array
    couples: Array
    homes: Array
    stays: list[Any]


def follow_households(population: Population, seed: int) -> tuple[Homes, Stays]:
    """Every home from its first day to its last, and each move of a person into one."""
    people, couples = population.people, population.partnerships
    both_here = np.maximum(people.entry[couples.male_id], people.entry[couples.female_id])
    begun = np.minimum(couples.start_date, couples.marriage_date)
    days_of_kind = {
        _UNION: np.where((begun > both_here) & ~couples.adulterous, begun, NEVER),
        _LONE_BIRTH: np.where((begun > both_here) & couples.adulterous, begun, NEVER),
        _ENTRY: people.entry,
        _SEPARATION: np.where(couples.separation_date >= both_here, couples.separation_date, NEVER),
        _EXIT: np.where(people.resident, people.exit, NEVER),
    }
    homes = np.zeros(len(people) + 2 * len(couples), _HOME)
    events = _in_order(days_of_kind, people.birth_date)
    count, stays = _follow(_people(population, begun, both_here), _couples(population, seed), homes, *events)
    return Homes(*(homes[name][:count].copy() for name in Homes._fields)), Stays(*stays)


def _people(population: Population, begun: Array, both_here: Array) -> Array:
    people, couples = population.people, population.partnerships
    rows = np.zeros(len(people), _PERSON)
    rows["birth"], rows["exit"], rows["male"] = people.birth_date, people.exit, people.male
    rows["family"], rows["partner_at_entry"], rows["home"], rows["youngest"] = people.partnership_id, *[NOBODY] * 3
    together = (begun <= both_here) & (both_here <= population.partnership_end) & ~couples.adulterous
    for one, other in ((couples.male_id, couples.female_id), (couples.female_id, couples.male_id)):
        rows["partnered"][one[begun <= people.entry[one]]] = True
        rows["partner_at_entry"][one[together]] = other[together]
    return rows


def _couples(population: Population, seed: int) -> Array:
    couples, keys = population.partnerships, population.people.random_key
    rows, key = np.zeros(len(couples), _COUPLE), mix(keys[couples.male_id], keys[couples.female_id])
    rows["man"], rows["woman"], rows["adulterous"] = couples.male_id, couples.female_id, couples.adulterous
    rows["custodian"] = np.where(couples.custodian_id == NOBODY, couples.female_id, couples.custodian_id)
    rows["separation"] = couples.separation_date
    rows["from_his_home"] = luck(key, stream(seed, "whose street")) < 0.5
    rows["he_leaves"] = luck(key, stream(seed, "who leaves")) < 0.5
    return rows


def _in_order(days_of_kind: dict[int, Array], birth: Array) -> tuple[Array, Array]:
    """Each event's moment, which is 8 times its day plus its kind, and its person or partnership."""
    subjects = {kind: np.flatnonzero(days != NEVER).astype(np.int32) for kind, days in days_of_kind.items()}
    # Of those who arrive together, parents come before their children.
    subjects[_ENTRY] = subjects[_ENTRY][order_by(birth[subjects[_ENTRY]])]
    moments = np.concatenate([days_of_kind[kind][ids].astype(np.int32) * 8 + kind for kind, ids in subjects.items()])
    order = order_by(moments)
    return moments[order], np.concatenate(list(subjects.values()))[order]


@kernel
def _follow(people: Array, couples: Array, homes: Array, moments: Array, subjects: Array) -> tuple[int, Array]:
    stays = [(np.int32(0), np.int32(0), np.int32(0))][:0]
    town, count = _Town(people, couples, homes, stays), np.int64(0)
    for i in range(len(moments)):
        subject, day, kind = np.int64(subjects[i]), moments[i] // 8, moments[i] % 8
        if kind == _UNION:
            count += _set_up_home(town, couples[subject], day, count)
        elif kind == _LONE_BIRTH:
            count += _house_lone_mother(town, couples[subject], day, count)
        elif kind == _ENTRY:
            count += _enter(town, subject, day, count)
        elif kind == _SEPARATION:
            count += _separate(town, couples[subject], day, count)
        else:
            _exit(town, subject, day)
    columns = np.empty((3, len(stays)), np.int32)
    for i in range(len(stays)):
        columns[0, i], columns[1, i], columns[2, i] = stays[i]
    return int(count), columns


# Each event is given the number for a new home, and returns how many it has used.


@kernel
def _set_up_home(town: _Town, couple: np.record, day: Any, new: Any) -> int:
    _open(town.homes[new], day, couple.woman, town.people[couple.man if couple.from_his_home else couple.woman].home)
    for partner in (couple.man, couple.woman):
        town.people[partner].partnered = True
        _move_with_children(town, partner, day, new)
    return 1


@kernel
def _house_lone_mother(town: _Town, couple: np.record, day: Any, new: Any) -> int:
    """The mother of an adulterous child leaves her parents, if she still lives with them."""
    if town.people[couple.woman].partnered:
        return 0
    town.people[couple.woman].partnered = True
    _open(town.homes[new], day, couple.woman, town.people[couple.man].home)
    _move(town, couple.woman, day, new)
    return 1


@kernel
def _enter(town: _Town, newcomer: Any, day: Any, new: Any) -> int:
    person = town.people[newcomer]
    if person.family != NOBODY:
        mother, father = town.people[town.couples[person.family].woman], town.people[town.couples[person.family].man]
        person.mothers_previous, person.fathers_previous = mother.youngest, father.youngest
        mother.youngest = father.youngest = newcomer
    host = person.partner_at_entry if person.partnered else _guardian(town.people, town.couples, person, day)
    if host != NOBODY and town.people[host].home != NOBODY:
        _move(town, newcomer, day, town.people[host].home)
        return 0
    _open(town.homes[new], day, newcomer, NOBODY)
    _move(town, newcomer, day, new)
    return 1


@kernel
def _separate(town: _Town, couple: np.record, day: Any, new: Any) -> int:
    leaver = couple.man if couple.he_leaves else couple.woman
    _open(town.homes[new], day, leaver, town.people[leaver].home)
    _move_with_children(town, leaver, day, new)
    return 1


@kernel
def _exit(town: _Town, leaver: Any, day: Any) -> None:
    """Those who stay keep the home, but a young child goes to its other parent."""
    people, home, child = town.people, town.people[leaver].home, town.people[leaver].youngest
    _move(town, leaver, day, NOBODY)
    while child != NOBODY:
        if _lives_as_child(people[child], day, home) and age_on(people[child].birth, day) < _ADULT_AGE:
            other = _guardian(people, town.couples, people[child], day)
            if other != NOBODY and people[other].home != home and people[other].exit > day:
                _move(town, child, day, people[other].home)
        child = people[child].fathers_previous if people[leaver].male else people[child].mothers_previous


@kernel
def _move_with_children(town: _Town, parent: Any, day: Any, new: Any) -> None:
    people, old, child = town.people, town.people[parent].home, town.people[parent].youngest
    while child != NOBODY:
        if _lives_as_child(people[child], day, old):
            guardian = _guardian(people, town.couples, people[child], day)
            if guardian == parent or people[guardian].home != old:
                _move(town, child, day, new)
        child = people[child].fathers_previous if people[parent].male else people[child].mothers_previous
    _move(town, parent, day, new)


@kernel
def _guardian(people: Array, couples: Array, child: np.record, day: Any) -> int:
    if child.family == NOBODY:
        return NOBODY
    parents = couples[child.family]
    first = parents.custodian if parents.separation <= day else parents.woman
    second = parents.man if first == parents.woman else parents.woman
    if people[first].home != NOBODY:
        return int(first)
    return int(second) if people[second].home != NOBODY and not parents.adulterous else NOBODY


@kernel
def _lives_as_child(person: np.record, day: Any, home: Any) -> bool:
    return bool(person.home == home and not person.partnered and person.exit > day)


@kernel
def _open(home: Any, day: Any, head: Any, origin: Any) -> None:
    home.begin, home.end, home.head, home.origin = day, NEVER, head, origin


@kernel
def _move(town: _Town, person: Any, day: Any, home: Any) -> None:
    old, town.people[person].home = town.people[person].home, home
    if old != NOBODY:
        town.homes[old].members -= 1
        if town.homes[old].members == 0:
            town.homes[old].end = day
    if home != NOBODY:
        town.homes[home].members += 1
        town.stays.append((np.int32(person), np.int32(day), np.int32(home)))
