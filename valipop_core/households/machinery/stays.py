"""Each move of a person into a home. They are logged in order of time, and read in order of person."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from valipop_core.households.ways_of_living import POSITIONS
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.counting_sort import Places
from valipop_core.numerics.ordering import in_batches

_BATCH_PEOPLE = 400_000
_POSITION_BITS = (len(POSITIONS) - 1).bit_length()


class Stays(NamedTuple):
    """Each lasts until the person's next, or until their exit."""

    person: Array
    day: Array
    home: Array
    position: Array


class _Logged(NamedTuple):
    """A batch in little memory, since the log is at its longest when the town is at its largest."""

    person: Array
    place: Array
    """The home, with the position in its last bits."""
    days: Array
    stays_each_day: Array


class StayLog:
    """The stays of people whose ids lie below `people`. `changes_only` leaves out any that repeats the one before."""

    def __init__(self, people: int, changes_only: bool) -> None:
        self._people, self._changes_only, self._batches = people, changes_only, list[_Logged]()

    def add(self, stays: Array) -> None:
        """`stays` has rows of the type STAY."""
        firsts = np.flatnonzero(np.diff(stays["day"], prepend=stays["day"][:1] - 1))
        place = stays["home"].astype(np.uint32) << _POSITION_BITS | stays["position"].astype(np.uint32)
        counts = np.diff(firsts, append=len(stays))
        self._batches.append(_Logged(stays["person"].copy(), place, stays["day"][firsts], counts))

    def by_person(self) -> Iterator[Stays]:
        """Batches in order of person and day. It empties the log."""
        rows = Places((batch.person for batch in self._batches), self._people)
        days, places = np.empty(len(rows), np.int32), np.empty(len(rows), np.uint32)
        while self._batches:
            batch = self._batches.pop(0)
            at = rows.take(batch.person)
            days[at], places[at] = np.repeat(batch.days, batch.stays_each_day), batch.place
        for some in in_batches(self._people, _BATCH_PEOPLE):
            starts = rows.starts[some.start : some.stop + 1]
            person = np.repeat(np.arange(some.start, some.stop, dtype=np.int32), np.diff(starts))
            yield self._that_count(person, days[starts[0] : starts[-1]], places[starts[0] : starts[-1]])

    def _that_count(self, person: Array, day: Array, place: Array) -> Stays:
        """Of two moves in a day only the later counts."""
        last = np.append(_differ(person, day), True)[: len(person)]
        person, day, place = person[last], day[last], place[last]
        if self._changes_only:
            new = np.append(True, _differ(person, place))[: len(person)]
            person, day, place = person[new], day[new], place[new]
        home, position = place >> _POSITION_BITS, place & (2**_POSITION_BITS - 1)
        return Stays(person, day, home.view(np.int32), position.astype(np.int8))


def _differ(person: Array, value: Array) -> Array:
    """For each row but the last, whether the next is another person's or has another value."""
    return np.asarray((person[1:] != person[:-1]) | (value[1:] != value[:-1]))
