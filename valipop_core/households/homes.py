"""Who shares a home, and when. Addresses and censuses both come from this, and it needs no map.

The events of all lives are followed in order of time, and `events.py` says what each one does. After each, everyone
whom it has unsettled has their place looked at again.
"""

from typing import Any, NamedTuple

from valipop_core.households.events import arrive, depart, enter, move_house, separate, settle, unite
from valipop_core.households.machinery.lives import BATCH_STAYS, LifeEvents, empty_town
from valipop_core.households.machinery.look_ahead import prepare_for_events, prepare_for_terms
from valipop_core.households.machinery.stays import StayLog
from valipop_core.households.machinery.timeline import (
    ARRIVAL,
    ENTRY,
    EXIT,
    KINDS,
    MOVE,
    REMOVAL,
    REVIEW,
    SEPARATION,
    UNION,
)
from valipop_core.households.machinery.town import (
    Town,
    forget_ended_terms,
    next_destination,
    next_term_to_end,
    next_unsettled,
    unsettle,
)
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel


class Homes(NamedTuple):
    """In the order in which they begin."""

    begin: Array
    end: Array
    founder: Array
    """Whose location it lies in: the woman's, for a couple."""
    origin: Array
    """The home from which the move is measured, or NOBODY."""
    parish: Array
    """0 without local lives."""


def follow_households(lives: LifeEvents) -> tuple[Homes, StayLog]:
    """Every home from its first day to its last, and each move of a person into one."""
    town = empty_town(lives)
    stays = StayLog(len(town.people) - 1, changes_only=town.traits.local_lives)
    for moments, subjects in lives.timeline.unfold():
        done = 0
        while done < len(moments):
            town.used["stays"] = 0
            forget_ended_terms(town)
            done += _follow(town, lives.couples, moments[done:], subjects[done:])
            stays.add(town.stays[: town.used["stays"]])
    homes = town.homes[: town.used["homes"]]
    del town  # Its people are most of the stage's memory.
    return Homes(*(homes[name].copy() for name in Homes._fields)), stays


@kernel
def _follow(town: Town, couples: Array, moments: Array, subjects: Array) -> int:
    """Stops once there is a batch of stays, and returns the number of events done."""
    done = 0
    while done < len(moments) and town.used.stays < BATCH_STAYS:
        day = moments[done] // KINDS
        # A term ends late in its day, as a birthday does.
        subject, kind = next_term_to_end(town, day - 1), REVIEW
        if subject == NOBODY:
            prepare_for_events(town, couples, moments, subjects, done)
            subject, kind, done = subjects[done], moments[done] % KINDS, done + 1
        else:
            prepare_for_terms(town)
            day = town.people[subject].term_ends
        _happen(town, couples, kind, subject, day)
    return done


@kernel_part
def _happen(town: Town, couples: Array, kind: Any, subject: Any, day: Any) -> None:
    if kind == MOVE:
        town.people[subject].parish = next_destination(town)
    elif kind == UNION:
        unite(town, couples[subject], day)
    elif kind == ARRIVAL:
        arrive(town, subject, day)
    elif kind == ENTRY:
        enter(town, subject, day)
    elif kind == SEPARATION:
        separate(town, couples[subject], day)
    elif kind == EXIT:
        depart(town, subject, day)
    elif kind == REVIEW:
        unsettle(town, subject)
    elif kind == REMOVAL:
        move_house(town, subject, day)
    person = next_unsettled(town)
    while person != NOBODY:
        settle(town, person, day)
        person = next_unsettled(town)
