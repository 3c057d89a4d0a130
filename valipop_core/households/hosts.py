"""Finds whom someone can move in with: a relative, an employer, a landlord or a foster parent."""

from typing import Any

import numpy as np

from valipop_core.households.residents import HEAD, KINDS_OF_HOME, Town, key_of, stays_tonight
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
    mother, father = person.mother, _father(person)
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
    grandparents = people[mother].mother, _father(people[mother]), people[father].mother, _father(people[father])
    for grandparent in grandparents:
        if _keeps_a_home(people, homes, grandparent, person, day):
            return int(grandparent)
    for grandparent in grandparents:
        aunt = _child_with_a_home(people, homes, people[grandparent], person, day)
        if aunt != NOBODY:
            return aunt
    return NOBODY


@kernel_part
def _father(person: np.record) -> Any:
    """An adulterous father's family takes nobody in."""
    return np.int32(NOBODY if person.adulterous else person.father)


@kernel_part
def _child_with_a_home(people: Array, homes: Array, parent: np.record, seeker: np.record, day: Any) -> int:
    child = parent.youngest
    while child != NOBODY and not _keeps_a_home(people, homes, child, seeker, day):
        child = people[child].fathers_previous if parent.male else people[child].mothers_previous
    return int(child)


@kernel_part
def _keeps_a_home(people: Array, homes: Array, relative: Any, seeker: np.record, day: Any) -> bool:
    """Only an adult head, or a head's partner, can take someone in."""
    host = people[relative]
    if not stays_tonight(host, day) or not _may_move_to(people, seeker, host.home):
        return False
    return bool(homes[host.home].place != NOBODY and (host.position == HEAD or people[host.partner].position == HEAD))


@kernel_part
def _may_move_to(people: Array, seeker: np.record, home: Any) -> bool:
    """Those who have separated do not meet again under someone else's roof."""
    return bool(home != seeker.home and home != people[seeker.separated_from].home)


@kernel_part
def employer_or_landlord(town: Town, person: Any, position: Any, day: Any) -> int:
    """Another home of the person's zone that takes in servants, or lodgers. NOBODY if there is none."""
    for attempt in range(_ATTEMPTS):
        place = place_to_try(town, person, position, day, attempt)
        if place != NOBODY and _may_move_to(town.people, town.people[person], town.listed[place]):
            return int(town.listed[place])
    return NOBODY


@kernel_part
def place_to_try(town: Town, person: Any, position: Any, day: Any, attempt: Any) -> int:
    """A random place in the listing of such homes, or NOBODY if it is empty."""
    listing = town.traits.zone[person] * KINDS_OF_HOME + position
    first, count = town.listings[listing, 0], town.listings[listing, 1]
    return int(first + int(_draw(town, person, day, attempt) * count)) if count else NOBODY


@kernel_part
def foster_home(town: Town, child: Any, day: Any) -> int:
    """A home of the child's zone, or else of another. NOBODY only if no adult anywhere has a home."""
    zones = len(town.listings) // KINDS_OF_HOME
    for further in range(zones):
        first = (town.traits.zone[child] + further) % zones * KINDS_OF_HOME
        count = 0
        for listing in range(first, first + KINDS_OF_HOME):
            count += town.listings[listing, 1]
        if count:
            return _likely_parents(town, first, count, child, day)
    return NOBODY


@kernel_part
def _likely_parents(town: Town, first_listing: Any, count: Any, child: Any, day: Any) -> int:
    for attempt in range(_ATTEMPTS):
        listing, place = first_listing, int(_draw(town, child, day, attempt) * count)
        while place >= town.listings[listing, 1]:
            listing, place = listing + 1, place - town.listings[listing, 1]
        home = town.listed[town.listings[listing, 0] + place]
        head = town.people[town.homes[home].head]
        if (
            head.partner != NOBODY
            and _FOSTER_AGE_GAP[0] <= (town.people[child].birth - head.birth) / DAYS_PER_YEAR < _FOSTER_AGE_GAP[1]
        ):
            break
    return int(home)


@kernel_part
def _draw(town: Town, person: Any, day: Any, attempt: Any) -> float:
    return float(luck(mix(key_of(town.traits, person), np.uint64(day)), np.uint64(attempt)))
