"""Finds whom someone can move in with: a relative, an employer, a landlord or a foster parent.

With local lives, only the homes of their own parish count.
"""

from typing import Any

import numpy as np

from valipop_core.households.machinery.town import (
    Town,
    any_home,
    children_of,
    home_of_kind,
    is_kept_up,
    key_of,
)
from valipop_core.households.ways_of_living import HEAD, SERVANT
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.randomness import luck, mix

_FOSTER_AGE_GAP = (20, 50)
"""A child without kin goes, if it can, to a couple whose head is older by so many years, as a father would be."""
_ATTEMPTS = 12


@kernel_part
def relative_with_a_home(people: Array, homes: Array, person: np.record, day: Any) -> int:
    """The first who keeps another home, of: parents, children, siblings, grandparents, and aunts and uncles."""
    mother, father = person.mother, father_of(person)
    for parent in (mother, father):
        if _keeps_a_home(people, homes, parent, person, day):
            return int(parent)
    child = _child_with_a_home(people, homes, person, person, day)
    if child != NOBODY:
        return child
    for parent in (mother, father):
        sibling = _child_with_a_home(people, homes, people[parent], person, day)
        if sibling != NOBODY:
            return sibling
    grandparents = people[mother].mother, father_of(people[mother]), people[father].mother, father_of(people[father])
    for grandparent in grandparents:
        if _keeps_a_home(people, homes, grandparent, person, day):
            return int(grandparent)
    for grandparent in grandparents:
        aunt = _child_with_a_home(people, homes, people[grandparent], person, day)
        if aunt != NOBODY:
            return aunt
    return NOBODY


@kernel_part
def father_of(person: np.record) -> Any:
    """An adulterous father's family takes nobody in."""
    return np.int32(NOBODY if person.adulterous else person.father)


@kernel_part
def _child_with_a_home(people: Array, homes: Array, parent: np.record, seeker: np.record, day: Any) -> int:
    for child in children_of(people, parent):
        if _keeps_a_home(people, homes, child, seeker, day):
            return child
    return NOBODY


@kernel_part
def _keeps_a_home(people: Array, homes: Array, relative: Any, seeker: np.record, day: Any) -> bool:
    """Only an adult head, or a head's partner, can take someone in."""
    host = people[relative]
    if host.home == NOBODY or host.exit <= day or not _may_move_to(people, seeker, host.home):
        return False
    is_open = is_kept_up(homes[host.home]) and homes[host.home].parish == seeker.parish
    return bool(is_open and (host.position == HEAD or people[host.partner].position == HEAD))


@kernel_part
def _may_move_to(people: Array, seeker: np.record, home: Any) -> bool:
    """Those who have separated do not meet again under someone else's roof."""
    return bool(home != seeker.home and home != people[seeker.separated_from].home)


@kernel_part
def employer_or_landlord(town: Town, person: Any, position: Any, day: Any) -> int:
    """Another home of the person's zone that takes in servants, or lodgers. NOBODY if there is none.

    A small parish may have none of that kind. Then any of its homes will do for a lodger, and a servant goes to the
    likeliest employer among a few.
    """
    parish, zone, employs = town.people[person].parish, town.traits.zone[person], town.traits.employs
    best, highest = NOBODY, -1.0
    for attempt in range(2 * _ATTEMPTS if town.traits.local_lives else _ATTEMPTS):
        draw = _draw(town, person, day, attempt)
        is_usual = attempt < _ATTEMPTS
        home = home_of_kind(town, parish, zone, position, draw) if is_usual else any_home(town, parish, zone, draw)
        if home != NOBODY and _may_move_to(town.people, town.people[person], home):
            if is_usual or position != SERVANT or not len(employs):
                return home
            if employs[town.homes[home].head] > highest:
                best, highest = home, employs[town.homes[home].head]
    return best


@kernel_part
def foster_home(town: Town, child: Any, day: Any) -> int:
    """A home of the child's zone, or else of another. NOBODY only if no adult in the parish has a home."""
    for further in range(town.traits.zones):
        zone = (town.traits.zone[child] + further) % town.traits.zones
        for attempt in range(_ATTEMPTS):
            home = any_home(town, town.people[child].parish, zone, _draw(town, child, day, attempt))
            if home == NOBODY or _could_be_father(town.people[town.homes[home].head], town.people[child]):
                break
        if home != NOBODY:
            return home
    return NOBODY


@kernel_part
def _could_be_father(head: np.record, child: np.record) -> bool:
    older_by = (child.birth - head.birth) / DAYS_PER_YEAR
    return bool(head.partner != NOBODY and _FOSTER_AGE_GAP[0] <= older_by < _FOSTER_AGE_GAP[1])


@kernel_part
def _draw(town: Town, person: Any, day: Any, attempt: Any) -> float:
    return float(luck(mix(key_of(town.traits, person), np.uint64(day)), np.uint64(attempt)))
