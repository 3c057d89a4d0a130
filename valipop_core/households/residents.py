"""Who is in each home at one moment, and the moves that change it. `homes.py` decides who moves, and when.

A home is one household's stay at one address. It begins when its head moves in, and ends on the day on which the
last of its members dies or leaves.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.households.ways_of_living import FAMILY, LODGER, SERVANT, Ways
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import kernel_part, shared_kernel_part
from valipop_core.numerics.randomness import luck, mix
from valipop_core.population.custody import guardian, is_dependent

# The shares of households that would keep servants, and that would take lodgers. With those people spread at random
# among them, these give the 1.9 servants to an employer and the 1.4 lodgers to a landlord of Cornwall in 1851.
_EMPLOYERS = 0.15
_LANDLORDS = 0.23
_TERM_DAYS = 5 * 365
"""Servants, lodgers and couples who live with a parent move on after this long. It is a guess."""

POSITIONS = ("family", "servant", "lodger", "head")
"""What someone is in their home. The first three have the codes of those ways of living."""
HEAD = POSITIONS.index("head")
KINDS_OF_HOME = 3
"""A home takes in servants, lodgers or only family, and its kind has the code of that position."""

_KIND_OF_HOME = np.uint64(3)

LINKS = (
    *("mother", "father", "partner", "separated_from"),
    # A person's children form a chain: the youngest points to the mother's, or the father's, child before it.
    *("youngest", "mothers_previous", "fathers_previous"),
    # So do a home's members, both ways. `keeper` is the member whom someone would follow to another home.
    *("home", "next_member", "previous_member", "keeper"),
)
_DAYS = ("birth", "adult_from", "exit", "term_ends")
# Most people have never been a keeper, and `has_kept` spares the search for their followers.
_FLAGS = ("male", "adulterous", "has_kept")
PERSON = np.dtype(
    [*((name, np.int32) for name in (*LINKS, *_DAYS)), ("position", np.int8), *((name, np.bool_) for name in _FLAGS)],
    align=True,
)
"""A row fills one line of the processor's cache. What is needed less often is in `Traits`."""
HOME = np.dtype(
    [(name, np.int32) for name in ("begin", "end", "founder", "origin", "head", "first_member", "listing", "place")]
)
STAY = np.dtype([*((name, np.int32) for name in ("person", "day", "home")), ("position", np.int8)], align=True)
TERM = np.dtype([("person", np.int32), ("end", np.int32)])
USED = np.dtype([(name, np.int64) for name in ("homes", "stays", "unsettled", "terms_begun", "terms_ended")])


class Traits(NamedTuple):
    """Columns by person that never change."""

    random_key: Array
    zone: Array
    first_partnership: Array
    in_fathers_custody_from: Array
    salt: np.uint64


class Town(NamedTuple):
    """`people` and `homes` end in an empty row, which answers for NOBODY."""

    people: Array
    traits: Traits
    homes: Array
    ways: Ways
    listed: Array
    """The homes that have an adult head, in a listing for each zone and kind. Strangers are placed in these."""
    listings: Array
    """Where each listing starts in `listed`, and its length."""
    stays: Array
    """Each move, and each change of position within a home."""
    unsettled: Array
    """A stack of those whose place must be looked at again, because of what has just happened."""
    terms: Array
    """A queue of the terms that are running. All are equally long, so they end in this order."""
    used: np.record
    """How far each of these arrays is filled."""


@kernel_part
def key_of(traits: Traits, person: Any) -> np.uint64:
    """The key of someone's draws in this model."""
    return np.uint64(mix(traits.random_key[person], traits.salt))


@kernel_part
def is_adult(person: np.record, day: Any) -> bool:
    return bool(person.adult_from <= day)


@kernel_part
def stays_tonight(person: np.record, day: Any) -> bool:
    return bool(person.home != NOBODY and person.exit > day)


@kernel_part
def guardian_of(town: Town, subject: Any, day: Any) -> int:
    """NOBODY for an orphan, and for anyone who is no longer a dependent child."""
    people, traits, child = town.people, town.traits, town.people[subject]
    if is_adult(child, day) or not is_dependent(age_on(child.birth, day), traits.first_partnership[subject] <= day):
        return NOBODY
    she_is_here, he_is_here = people[child.mother].home != NOBODY, people[child.father].home != NOBODY
    he_has_custody = traits.in_fathers_custody_from[subject] <= day
    return guardian(child.mother, child.father, she_is_here, he_is_here, he_has_custody, child.adulterous)


@kernel_part
def open_home(town: Town, founder: Any, origin: Any, day: Any) -> int:
    """An empty home in the founder's zone, at a distance from the home `origin`."""
    number = town.used.homes
    town.used.homes = _one_more(number, town.homes)
    home, draw = town.homes[number], luck(key_of(town.traits, founder), _KIND_OF_HOME)
    home.begin, home.end, home.founder, home.origin = day, NEVER, founder, origin
    home.head = home.first_member = home.place = NOBODY
    kind = SERVANT if draw < _EMPLOYERS else LODGER if draw < _EMPLOYERS + _LANDLORDS else FAMILY
    home.listing = town.traits.zone[founder] * KINDS_OF_HOME + kind
    return int(number)


@shared_kernel_part
def move(town: Town, mover: Any, home: Any, position: Any, keeper: Any, day: Any) -> None:
    """Move someone with all who follow them, and who are family in the new home."""
    people, old = town.people, town.people[mover].home
    _transfer(town, mover, home, position, day)
    attach(people, mover, keeper)
    member = town.homes[old].first_member if old != home and people[mover].has_kept else NOBODY
    while member != NOBODY:
        if people[people[member].keeper].home == home and people[member].exit > day:
            _transfer(town, member, home, FAMILY, day)
            member = town.homes[old].first_member  # Someone who was passed over may follow this one.
        else:
            member = people[member].next_member
    if old != home and old != NOBODY:
        _carry_on_without(town, old, mover, day)


@kernel_part
def attach(people: Array, follower: Any, keeper: Any) -> None:
    people[follower].keeper, people[keeper].has_kept = keeper, True


@kernel_part
def leave(town: Town, leaver: Any, day: Any) -> None:
    """Take out someone who dies or leaves the country."""
    old = town.people[leaver].home
    _take_out(town, leaver, day)
    _carry_on_without(town, old, leaver, day)


@kernel_part
def unsettle(town: Town, person: Any) -> None:
    """Have someone's place looked at again, once the present event is over."""
    town.unsettled[town.used.unsettled] = person
    town.used.unsettled = _one_more(town.used.unsettled, town.unsettled)


@kernel_part
def _one_more(used: Any, rows: Array) -> int:
    if used + 1 >= len(rows):
        raise IndexError("The model of households has outgrown an array that was meant to be ample.")
    return int(used + 1)


@kernel_part
def _transfer(town: Town, mover: Any, home: Any, position: Any, day: Any) -> None:
    person = town.people[mover]
    if person.home != home:
        _take_out(town, mover, day)
        first, town.homes[home].first_member = town.homes[home].first_member, mover
        person.home, person.next_member, person.previous_member = home, first, NOBODY
        town.people[first].previous_member = mover
    person.position = position
    stay, town.used.stays = town.stays[town.used.stays], _one_more(town.used.stays, town.stays)
    stay.person, stay.day, stay.home, stay.position = mover, day, home, position
    person.term_ends = NEVER
    if position == HEAD:
        town.homes[home].head, person.keeper = mover, NOBODY
        if town.homes[home].place == NOBODY and is_adult(person, day):
            _list(town, home)
    if position != FAMILY and (position != HEAD or not is_adult(person, day)):
        begin_term(town, mover, day)


@kernel_part
def begin_term(town: Town, person: Any, day: Any) -> None:
    """Have someone's place looked at again after some years, unless they move before."""
    end = day + _TERM_DAYS
    term, town.used.terms_begun = town.terms[town.used.terms_begun], _one_more(town.used.terms_begun, town.terms)
    term.person, term.end, town.people[person].term_ends = person, end, end


@kernel_part
def next_term_to_end(town: Town, by: Any) -> int:
    """Whose term ends next, on or before that day, or NOBODY. Terms that were cut short are passed over."""
    while town.used.terms_ended < town.used.terms_begun:
        term = town.terms[town.used.terms_ended]
        if term.end > by:
            break
        town.used.terms_ended += 1
        if town.people[term.person].term_ends == term.end and town.people[term.person].home != NOBODY:
            return int(term.person)
    return NOBODY


def forget_ended_terms(town: Town) -> None:
    """Move the queue back to the start of its array."""
    running = town.terms[town.used["terms_ended"] : town.used["terms_begun"]].view(np.int64)
    town.terms.view(np.int64)[: len(running)] = running  # NumPy copies plain numbers much faster than records.
    town.used["terms_ended"], town.used["terms_begun"] = 0, len(running)


@kernel_part
def _take_out(town: Town, leaver: Any, day: Any) -> None:
    people, person = town.people, town.people[leaver]
    if person.home == NOBODY:
        return
    home, person.home = town.homes[person.home], NOBODY
    if home.first_member == leaver:
        home.first_member = person.next_member
    else:
        people[person.previous_member].next_member = person.next_member
    people[person.next_member].previous_member = person.previous_member
    if home.head == leaver:
        home.head = NOBODY
    if home.first_member == NOBODY:
        home.end = day


@kernel_part
def _carry_on_without(town: Town, number: Any, leaver: Any, day: Any) -> None:
    """A home that has lost its head gets another, or breaks up."""
    people, home = town.people, town.homes[number]
    if home.head == NOBODY:
        heir = _heir(people, home, leaver, day)
        if heir != NOBODY:
            _transfer(town, heir, number, HEAD, day)
            unsettle(town, heir)
        elif home.place != NOBODY:
            _unlist(town, home)
    if home.head != NOBODY and people[home.head].partner == NOBODY:
        unsettle(town, home.head)
    member = home.first_member if home.head == NOBODY or people[leaver].has_kept else NOBODY
    while member != NOBODY:
        if home.head == NOBODY or people[member].keeper == leaver:
            unsettle(town, member)
        if people[member].keeper == leaver:
            attach(people, member, home.head)
        member = people[member].next_member


@kernel_part
def _heir(people: Array, home: np.record, old_head: Any, day: Any) -> int:
    """The old head's partner, or else the eldest adult of the family."""
    heir, member = NOBODY, home.first_member
    while member != NOBODY:
        person = people[member]
        if person.position == FAMILY and person.exit > day and is_adult(person, day):
            if member == people[old_head].partner:
                return int(member)
            if heir == NOBODY or person.birth < people[heir].birth:
                heir = member
        member = person.next_member
    return int(heir)


@kernel_part
def _list(town: Town, number: Any) -> None:
    home = town.homes[number]
    home.place = town.listings[home.listing, 0] + town.listings[home.listing, 1]
    town.listed[home.place] = number
    town.listings[home.listing, 1] += 1


@kernel_part
def _unlist(town: Town, home: np.record) -> None:
    """The last of its listing takes its place."""
    town.listings[home.listing, 1] -= 1
    last = town.listed[town.listings[home.listing, 0] + town.listings[home.listing, 1]]
    town.listed[home.place], town.homes[last].place = last, home.place
    home.place = NOBODY
