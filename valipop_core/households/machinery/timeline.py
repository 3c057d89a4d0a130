"""The events of all lives that bear on who lives with whom, in order of time."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from valipop_core.households.machinery.birthdays import Partnered, birthdays_that_matter
from valipop_core.households.removals import removals
from valipop_core.households.ways_of_living import Ways
from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.numerics.counting_sort import Places
from valipop_core.numerics.ordering import in_batches, order_by
from valipop_core.population.columns import Partnerships, People, Population
from valipop_core.population.residences import Residences

# The order within a day lets a child be born into its parents' new home, and lets people die at home. A MOVE changes
# someone's parish, and their ARRIVAL finds them a home there, unless a union has. A REMOVAL is within a parish.
KINDS = 9
MOVE, UNION, ARRIVAL, ENTRY, SEPARATION, EXIT, REVIEW, REMOVAL, END = range(KINDS)
_BATCH_EVENTS = 2**20

_Events = tuple[int, Array, Array]
"""Their kind, their people or partnerships, and their days."""


class Timeline:
    """An event has a moment, which holds its day and its kind, and a person or a partnership as its subject.

    `destinations` has the parish of each MOVE in turn.
    """

    def __init__(self, population: Population, first_partnership: Array, ways: Ways, end: int, salt: np.uint64) -> None:
        events, self.destinations = _events(population, first_partnership, ways, end, salt), np.empty(0, np.int32)
        if population.residences is not None:
            movers, days, self.destinations = _moves(population.residences)
            at_home = removals(population.people, first_partnership, end, salt)
            events = chain(
                events, [(MOVE, movers, days), (ARRIVAL, movers, days)], ((REMOVAL, *some) for some in at_home)
            )
        self._moments, self._starts, subjects = _in_order(events)
        self._subjects = [subjects[some].copy() for some in in_batches(len(subjects), _BATCH_EVENTS)]

    def __len__(self) -> int:
        return int(self._starts[-1])

    def unfold(self) -> Iterator[tuple[Array, Array]]:
        """Batches of moments and subjects. Each is forgotten once it is given, to spare memory."""
        for some in in_batches(len(self), _BATCH_EVENTS):
            yield np.repeat(self._moments, np.diff(self._starts.clip(some.start, some.stop))), self._subjects.pop(0)


def _in_order(events: Iterator[_Events]) -> tuple[Array, Array, Array]:
    """Every moment from the first to the last, where each one's subjects start, and the subjects."""
    batches = [(ids, days.astype(np.int32) * KINDS + kind) for kind, ids, days in events if len(ids)]
    first, last = min(moments.min() for _, moments in batches), max(moments.max() for _, moments in batches)
    places = Places((moments - first for _, moments in batches), last - first + 1)
    subjects = np.empty(len(places), np.int32)
    for ids, moments in batches:
        subjects[places.take(moments - first)] = ids
    return np.arange(first, last + 1, dtype=np.int32), places.starts, subjects


def _moves(residences: Residences) -> Residences:
    """All but each person's first row, in order of day."""
    later = np.flatnonzero(residences.person_id[1:] == residences.person_id[:-1]) + 1
    later = later[order_by(residences.from_date[later])]
    return Residences(*(column[later].astype(np.int32, copy=False) for column in residences))


def first_partnerships(population: Population) -> Array:
    """For each person, the day on which their first began, or NEVER."""
    couples, first = population.partnerships, np.full(len(population.people), NEVER, np.int32)
    for partner in (couples.male_id, couples.female_id):
        np.minimum.at(first, partner, _begun(couples))
    return first


def _begun(couples: Partnerships) -> Array:
    return np.minimum(couples.start_date, couples.marriage_date, dtype=np.int32)


def _events(
    population: Population, first_partnership: Array, ways: Ways, end: int, salt: np.uint64
) -> Iterator[_Events]:
    people, couples = population.people, population.partnerships
    man, woman = couples.male_id, couples.female_id
    begin = np.max([_begun(couples), people.entry[man], people.entry[woman]], axis=0)
    parting = np.min([couples.separation_date, people.exit[man], people.exit[woman]], axis=0)
    together = np.flatnonzero(~couples.adulterous & (begin <= parting) & (begin != NEVER)).astype(np.int32)
    separated = together[couples.separation_date[together] != NEVER]
    begin, parting = begin[together], parting[together]
    yield UNION, together, begin
    yield SEPARATION, separated, couples.separation_date[separated]
    yield from _entries_and_exits(people)
    partnered = Partnered(first_partnership, *np.full((2, len(people)), LONG_AGO, np.int32))
    for partner in (man[together], woman[together]):
        partnered.begin[partner], partnered.end[partner] = begin, parting
    for ids, days in birthdays_that_matter(people, partnered, ways, end, salt):
        yield REVIEW, ids, days
    yield END, np.array([NOBODY]), np.array([end])  # So that terms go on ending after the last other event.


def _entries_and_exits(people: People) -> Iterator[_Events]:
    by_birth = order_by(people.birth_date)  # Parents arrive before their children.
    residents = by_birth[people.resident[by_birth]]
    yield ENTRY, residents, people.entry[residents]
    last_day = people.exit[residents]
    yield EXIT, residents[last_day != NEVER], last_day[last_day != NEVER]
