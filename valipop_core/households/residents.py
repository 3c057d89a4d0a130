"""What a move does to a home: who comes along, and who heads those who stay. `events.py` says who moves, and when.

A home is one household's stay at one address. It begins when its head moves in, and ends on the day on which the
last of its members dies or leaves. Each member may have a keeper there, whom they would follow to another home, if it
is in their own parish. When the head goes, the partner or else the eldest adult of the family takes over. Without one,
the household breaks up.
"""

from typing import Any

import numpy as np

from valipop_core.households.machinery.town import (
    Town,
    add_home,
    attach,
    give_up,
    keep_up,
    key_of,
    members_of,
    put_in,
    take_out,
    unsettle,
    unsettle_on,
    unsettle_those_waiting,
    wait_for_an_adult,
)
from valipop_core.households.ways_of_living import FAMILY, HEAD, LODGER, SERVANT, landlords_at
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import kernel_part, shared_kernel_part
from valipop_core.numerics.randomness import luck
from valipop_core.population.custody import guardian, is_dependent

_EMPLOYERS = 0.15
"""The share of households that would keep servants. It gives the 1.9 servants to an employer of Cornwall in 1851."""
_WITH_A_SERVANT = 0.68
"""The share of those employers who have a servant on any one day."""
TERM_DAYS = 5 * 365
"""Servants, lodgers and couples who live with a parent move on after this long. It is a guess."""

_KIND_OF_HOME = np.uint64(3)


@kernel_part
def is_adult(person: np.record, day: Any) -> bool:
    return bool(person.adult_from <= day)


@kernel_part
def has_left_the_parish(homes: Array, person: np.record) -> bool:
    """Whether they have moved today, and are still to be found a home in their new parish."""
    return bool(person.home != NOBODY and homes[person.home].parish != person.parish)


@kernel_part
def guardian_of(town: Town, subject: Any, day: Any) -> int:
    """NOBODY for a child with no parent in its parish, and for anyone who is no longer a dependent child."""
    people, traits, child = town.people, town.traits, town.people[subject]
    if is_adult(child, day) or not is_dependent(age_on(child.birth, day), traits.first_partnership[subject] <= day):
        return NOBODY
    she_is_here, he_is_here = _lives_near(people[child.mother], child), _lives_near(people[child.father], child)
    he_has_custody = traits.in_fathers_custody_from[subject] <= day
    return guardian(child.mother, child.father, she_is_here, he_is_here, he_has_custody, child.adulterous)


@kernel_part
def _lives_near(parent: np.record, child: np.record) -> bool:
    return bool(parent.home != NOBODY and parent.parish == child.parish)


@kernel_part
def open_home(town: Town, founder: Any, origin: Any, day: Any) -> int:
    """An empty home in the founder's parish. Without local lives, it lies at a distance from the home `origin`."""
    draw, employers = luck(key_of(town.traits, founder), _KIND_OF_HOME), _would_employ(town, founder)
    landlords = landlords_at(town.ways, day, age_on(town.people[founder].birth, day))
    takes_in = SERVANT if draw < employers else LODGER if draw < employers + landlords else FAMILY
    home = add_home(town, founder, origin, takes_in, day)
    if town.traits.local_lives and not is_adult(town.people[founder], day):
        wait_for_an_adult(town, home)  # The next adult to set up home in the parish takes the child in.
    return home


@kernel_part
def _would_employ(town: Town, founder: Any) -> float:
    """With careers, it goes by the calling of the man of the house, or of a lone woman's father."""
    employs, person = town.traits.employs, town.people[founder]
    head = founder if person.male or person.partner == NOBODY else person.partner
    return float(employs[head] / _WITH_A_SERVANT) if len(employs) else _EMPLOYERS


@shared_kernel_part
def move(town: Town, mover: Any, home: Any, position: Any, keeper: Any, day: Any) -> None:
    """Move someone with all who follow them, and who are family in the new home."""
    people, old = town.people, town.people[mover].home
    _take_position(town, mover, home, position, day)
    attach(people, mover, keeper)
    if old in (np.int64(home), NOBODY):
        return
    follower = _left_behind(people, town.homes, old, home, day) if people[mover].has_kept else NOBODY
    while follower != NOBODY:
        _take_position(town, follower, home, FAMILY, day)
        follower = _left_behind(people, town.homes, old, home, day)
    _carry_on_without(town, old, mover, day)


@kernel_part
def leave(town: Town, leaver: Any, day: Any) -> None:
    """Take out someone who dies or leaves the country."""
    old = town.people[leaver].home
    take_out(town, leaver, day)
    _carry_on_without(town, old, leaver, day)


@kernel_part
def _left_behind(people: Array, homes: Array, old: Any, new: Any, day: Any) -> int:
    """A member of the old home whose keeper is in the new one, and who can follow, or NOBODY."""
    for member in members_of(people, homes[old]):
        person = people[member]
        if people[person.keeper].home == new and person.exit > day and person.parish == homes[new].parish:
            return member
    return NOBODY


@kernel_part
def _take_position(town: Town, mover: Any, home: Any, position: Any, day: Any) -> None:
    """Servants and lodgers stay for a term, and so does a child who is left to head a home."""
    put_in(town, mover, home, position, day)
    person = town.people[mover]
    if position == HEAD:
        town.homes[home].head, person.keeper = mover, NOBODY
    if position == HEAD and is_adult(person, day):
        keep_up(town, home)
        unsettle_those_waiting(town, town.homes[home].parish)
    elif position != FAMILY:
        unsettle_on(town, mover, day + TERM_DAYS)


@kernel_part
def _carry_on_without(town: Town, number: Any, leaver: Any, day: Any) -> None:
    """A home that has lost its head gets another, or breaks up."""
    people, home = town.people, town.homes[number]
    if home.head == NOBODY:
        heir = _heir(people, home, leaver, day)
        if heir != NOBODY:
            _take_position(town, heir, number, HEAD, day)
            unsettle(town, heir)
        else:
            give_up(town, home)
    if home.head != NOBODY and people[home.head].partner == NOBODY:
        unsettle(town, home.head)
    if home.head == NOBODY or people[leaver].has_kept:
        for member in members_of(people, home):
            if home.head == NOBODY or people[member].keeper == leaver:
                unsettle(town, member)
            if people[member].keeper == leaver:
                attach(people, member, home.head)


@kernel_part
def _heir(people: Array, home: np.record, old_head: Any, day: Any) -> int:
    """The old head's partner, or else the eldest adult of the family."""
    heir = NOBODY
    for member in members_of(people, home):
        person = people[member]
        if person.position == FAMILY and person.exit > day and is_adult(person, day):
            if member == people[old_head].partner:
                return member
            if heir == NOBODY or person.birth < people[heir].birth:
                heir = member
    return heir
