"""Every person and home at one moment, and the operations by which the model reads and changes them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from valipop_core.households.ways_of_living import POSITIONS, Ways
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.randomness import mix

KINDS_OF_HOME = len(POSITIONS) - 1
"""A home takes in servants, lodgers or only family, and its kind has the code of that position."""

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
# Without local lives, every person and every home is of parish 0.
PERSON = np.dtype(
    [(name, np.int32) for name in (*LINKS, *_DAYS, "parish")]
    + [("position", np.int8), *((name, np.bool_) for name in _FLAGS)],
    align=True,
)
_OF_A_HOME = ("begin", "end", "founder", "origin", "parish", "head", "first_member", "listing", "place", "next_waiting")
HOME = np.dtype([(name, np.int32) for name in _OF_A_HOME])
LISTING = np.dtype([(name, np.int64) for name in ("start", "length", "room")])
STAY = np.dtype([*((name, np.int32) for name in ("person", "day", "home")), ("position", np.int8)], align=True)
TERM = np.dtype([("person", np.int32), ("end", np.int32)])
_COUNTED = ("homes", "listed", "stays", "unsettled", "terms_begun", "terms_ended", "destinations")
USED = np.dtype([(name, np.int64) for name in _COUNTED])


class Traits(NamedTuple):
    """Columns by person that never change."""

    random_key: Array
    zone: Array
    """Without local lives, a number for their `location`. With them, 0 for all."""
    first_partnership: Array
    in_fathers_custody_from: Array
    employs: Array
    """The share of heads like them who keep a servant. It is empty where work has no bearing on that."""
    salt: np.uint64
    zones: int
    local_lives: bool


class Town(NamedTuple):
    """`people` and `homes` end in an empty row, which answers for NOBODY."""

    people: Array
    traits: Traits
    homes: Array
    ways: Ways
    listed: Array
    """The homes that have an adult head, in a listing for each parish, zone and kind. Strangers are placed in these."""
    listings: Array
    """Where each listing lies in `listed`."""
    waiting: Array
    """For each parish, the first of a chain of homes that children opened for want of any adult."""
    stays: Array
    """Each move, and each change of position within a home."""
    unsettled: Array
    """A stack of those whose place must be looked at again, because of what has just happened."""
    terms: Array
    """A queue of the terms that are running. All are equally long, so they end in this order."""
    destinations: Array
    """A queue of the parishes to which people move, in the order of the timeline."""
    used: np.record
    """How far each of these arrays is filled."""


@kernel_part
def key_of(traits: Traits, person: Any) -> np.uint64:
    """The key of someone's draws in this model."""
    return np.uint64(mix(traits.random_key[person], traits.salt))


@kernel_part
def members_of(people: Array, home: np.record) -> Iterator[int]:
    """The latest to move in comes first. Nobody may move in or out meanwhile."""
    member = home.first_member
    while member != NOBODY:
        yield member
        member = people[member].next_member


@kernel_part
def children_of(people: Array, parent: np.record) -> Iterator[int]:
    """From the youngest so far to the eldest."""
    child = parent.youngest
    while child != NOBODY:
        yield child
        child = people[child].fathers_previous if parent.male else people[child].mothers_previous


@kernel_part
def add_child(people: Array, child: Any, mother: Any, father: Any) -> None:
    if mother != NOBODY:
        people[child].mothers_previous, people[mother].youngest = people[mother].youngest, child
    if father != NOBODY:
        people[child].fathers_previous, people[father].youngest = people[father].youngest, child


@kernel_part
def attach(people: Array, follower: Any, keeper: Any) -> None:
    people[follower].keeper, people[keeper].has_kept = keeper, True


@kernel_part
def next_destination(town: Town) -> int:
    town.used.destinations += 1
    return int(town.destinations[town.used.destinations - 1])


@kernel_part
def add_home(town: Town, founder: Any, origin: Any, kind: Any, day: Any) -> int:
    """In the founder's parish and zone."""
    number = town.used.homes
    town.used.homes = _one_more(number, town.homes)
    home = town.homes[number]
    home.begin, home.end, home.founder, home.origin = day, NEVER, founder, origin
    home.head = home.first_member = home.place = NOBODY
    home.parish = town.people[founder].parish
    home.listing = _first_listing(town, home.parish, town.traits.zone[founder]) + kind
    return int(number)


@kernel_part
def rehouse(town: Town, number: Any, day: Any) -> None:
    """A home that is kept up ends, and its whole household goes on as it was in a new one."""
    old = town.homes[number]
    successor = add_home(town, old.head, number, old.listing % KINDS_OF_HOME, day)
    new = town.homes[successor]
    new.head, new.first_member, new.place = old.head, old.first_member, old.place
    old.head = old.first_member = old.place = NOBODY
    old.end, town.listed[town.listings[new.listing].start + new.place] = day, successor
    for member in members_of(town.people, new):
        town.people[member].home = successor
        _log_stay(town, member, day)


@kernel_part
def put_in(town: Town, mover: Any, home: Any, position: Any, day: Any) -> None:
    """One person takes a position in a home, which may be the one that they are in."""
    person = town.people[mover]
    if person.home != home:
        take_out(town, mover, day)
        first, town.homes[home].first_member = town.homes[home].first_member, mover
        person.home, person.next_member, person.previous_member = home, first, NOBODY
        town.people[first].previous_member = mover
    person.position, person.term_ends = position, NEVER
    _log_stay(town, mover, day)


@kernel_part
def _log_stay(town: Town, person: Any, day: Any) -> None:
    stay, town.used.stays = town.stays[town.used.stays], _one_more(town.used.stays, town.stays)
    stay.person, stay.day, stay.home, stay.position = (
        person,
        day,
        town.people[person].home,
        town.people[person].position,
    )


@kernel_part
def take_out(town: Town, leaver: Any, day: Any) -> None:
    """One person leaves a home, which ends if nobody is left."""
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
def is_kept_up(home: np.record) -> bool:
    """Whether it has an adult head, and so can take people in."""
    return bool(home.place != NOBODY)


@kernel_part
def keep_up(town: Town, number: Any) -> None:
    home, listing = town.homes[number], town.listings[town.homes[number].listing]
    if is_kept_up(home):
        return
    if listing.length == listing.room:
        _double(town, listing)
    home.place, town.listed[listing.start + listing.length] = listing.length, number
    listing.length += 1


@kernel_part
def _double(town: Town, listing: np.record) -> None:
    """A full listing is copied to the end of `listed`, with twice the room."""
    start, listing.room = town.used.listed, 2 * listing.room + 1
    town.used.listed = _one_more(start + listing.room - 1, town.listed)
    for place in range(listing.length):
        town.listed[start + place] = town.listed[listing.start + place]
    listing.start = start


@kernel_part
def give_up(town: Town, home: np.record) -> None:
    """The last of its listing takes its place."""
    if is_kept_up(home):
        listing = town.listings[home.listing]
        listing.length -= 1
        last = town.listed[listing.start + listing.length]
        town.listed[listing.start + home.place], town.homes[last].place = last, home.place
        home.place = NOBODY


@kernel_part
def _first_listing(town: Town, parish: Any, zone: Any) -> int:
    return int((parish * town.traits.zones + zone) * KINDS_OF_HOME)


@kernel_part
def home_of_kind(town: Town, parish: Any, zone: Any, kind: Any, draw: float) -> int:
    """One of the homes of that kind that are kept up there, or NOBODY if there is none."""
    listing = town.listings[_first_listing(town, parish, zone) + kind]
    return int(town.listed[listing.start + int(draw * listing.length)]) if listing.length else NOBODY


@kernel_part
def any_home(town: Town, parish: Any, zone: Any, draw: float) -> int:
    """As `home_of_kind`, among homes of every kind."""
    listing, count = _first_listing(town, parish, zone), 0
    for kind in range(KINDS_OF_HOME):
        count += town.listings[listing + kind].length
    if count == 0:
        return NOBODY
    place = int(draw * count)
    while place >= town.listings[listing].length:
        listing, place = listing + 1, place - town.listings[listing].length
    return int(town.listed[town.listings[listing].start + place])


@kernel_part
def unsettle(town: Town, person: Any) -> None:
    """Have someone's place looked at again, once the present event is over."""
    town.unsettled[town.used.unsettled] = person
    town.used.unsettled = _one_more(town.used.unsettled, town.unsettled)


@kernel_part
def wait_for_an_adult(town: Town, number: Any) -> None:
    home = town.homes[number]
    home.next_waiting, town.waiting[home.parish] = town.waiting[home.parish], number


@kernel_part
def unsettle_those_waiting(town: Town, parish: Any) -> None:
    while town.waiting[parish] != NOBODY:
        home = town.homes[town.waiting[parish]]
        town.waiting[parish] = home.next_waiting
        if home.head != NOBODY:
            unsettle(town, home.head)


@kernel_part
def next_unsettled(town: Town) -> int:
    """NOBODY once all have been looked at."""
    if town.used.unsettled == 0:
        return NOBODY
    town.used.unsettled -= 1
    return int(town.unsettled[town.used.unsettled])


@kernel_part
def unsettle_on(town: Town, person: Any, end: Any) -> None:
    """At the end of a term, unless they move before. No term that is running may end later."""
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
def _one_more(used: Any, rows: Array) -> int:
    if used + 1 >= len(rows):
        raise IndexError("The model of households has outgrown an array that was meant to be ample.")
    return int(used + 1)
