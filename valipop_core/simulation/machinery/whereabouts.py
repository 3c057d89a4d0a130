"""Each person's parish on each day so far, and the operations by which the model reads and changes that.

A wedding is dated back from a birth, so a move may have to be entered before others that are already there. Each
person's moves therefore form a chain from the latest back, and `relocate` cancels those that come after it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from valipop_core.geography.earth import EARTH_RADIUS_KM
from valipop_core.inputs.moves import band_starts
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.kernel_parts import count_up_to, kernel_part, shared_kernel_part
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import People
from valipop_core.population.residences import Residences
from valipop_core.simulation.machinery.growing_table import GrowingTable

_LIFE = {
    "parish": (np.int32, NOBODY),  # the latest
    "first_parish": (np.int32, NOBODY),
    "latest_move": (np.int32, NOBODY),
    # A person's children form a chain: the youngest points to the mother's, or the father's, child before it.
    **dict.fromkeys(("youngest", "mothers_previous", "fathers_previous"), (np.int32, NOBODY)),
    "left_home": (np.bool_, False),  # by a move of their own
}
_MOVE = dict.fromkeys(("person", "day", "parish", "previous"), (np.int32, NOBODY))
"""One that is cancelled has no parish."""


class Country(NamedTuple):
    """All that a kernel needs to move people in one step."""

    people: Array
    couples: Array
    lives: Array
    moves: Array
    moves_used: Array
    """One number."""
    opening: int
    """The run's first day."""
    points: Array
    row_of_age: Array
    made_by_age: Array
    """The step's moves, less those cancelled, in each row of the table of rates. The last place is for other ages."""
    band_starts: Array
    made_by_band: Array
    """The same in each band of distance, with a first place for moves that are shorter than any."""


class Whereabouts:
    """`lives` has a row for each of the people, and `moves` one for each move."""

    def __init__(self, people: GrowingTable, couples: GrowingTable, points: Array, opening: int) -> None:
        self._people, self._couples, self._points, self.opening = people, couples, points, opening
        self.lives, self.moves = GrowingTable(_LIFE), GrowingTable(_MOVE)

    def begin_step(self, rates: Table, distances: Table) -> None:
        """The step's moves are counted in the rows of these tables."""
        by_age, by_band = np.zeros(len(rates.rows) + 1), np.zeros(len(distances.rows) + 2)
        self._counts = rates.row_of_age % len(by_age), by_age, band_starts(distances), by_band

    def add_newcomers(self) -> slice:
        """The ids of the people who had no row yet."""
        known = self.lives.count
        self.lives.add(self._people.count - known)
        return slice(known, self.lives.count)

    @contextmanager
    def changing(self, most_moves: int) -> Iterator[Country]:
        self.moves.make_room(most_moves)
        tables, used = (self._people, self._couples, self.lives, self.moves), np.array([self.moves.count])
        yield Country._make([*(table.data for table in tables), used, self.opening, self._points, *self._counts])
        self.moves.count = int(used[0])

    def head_count(self, ids: Array, parishes: int) -> Array:
        return np.bincount(self.lives["parish"][ids], minlength=parishes)

    def residences(self, people: People, end: int) -> Residences:
        """Those of these people before the day `end`. The simulation may have run on past both."""
        made = self.moves.columns(("person", "day", "parish"))
        kept = np.flatnonzero((made["parish"] != NOBODY) & (made["day"] < end) & (made["person"] < len(people)))
        kept = kept[made["day"][kept] < people.exit[made["person"][kept]]]
        residents = np.flatnonzero(people.resident).astype(np.int32)
        first = residents, people.entry[residents].astype(np.int32), self.lives["first_parish"][residents]
        person, day, parish = (np.append(own, later[kept]) for own, later in zip(first, made.values(), strict=True))
        order = order_by(person)  # Each one's moves were entered in order of time.
        return Residences(person[order], day[order], parish[order])


@kernel_part
def entry_of(country: Country, person: Any) -> int:
    return int(max(country.people[person].birth, country.people[person].arrival, country.opening))


@kernel_part
def is_here(person: np.record, day: Any) -> bool:
    """As that day ends. A child who is born on it or later counts too, however soon it dies."""
    return bool(person.resident and (min(person.death, person.departure) > day or person.birth >= day))


@kernel_part
def last_moved(country: Country, person: Any) -> int:
    """The day of their latest move, or else of their entry."""
    move = country.lives[person].latest_move
    return entry_of(country, person) if move == NOBODY else int(country.moves[move].day)


@kernel_part
def parish_on(country: Country, person: Any, day: Any) -> int:
    """As that day ends."""
    move = country.lives[person].latest_move
    while move != NOBODY and country.moves[move].day > day:
        move = country.moves[move].previous
    return int(country.lives[person].first_parish if move == NOBODY else country.moves[move].parish)


@shared_kernel_part
def relocate(country: Country, person: Any, day: Any, parish: Any) -> None:
    """From this day on they live in this parish, whatever had been drawn for them before."""
    own, moves = country.lives[person], country.moves
    while own.latest_move != NOBODY and moves[own.latest_move].day >= day:
        cancelled = moves[own.latest_move]
        own.latest_move = cancelled.previous
        own.parish = own.first_parish if cancelled.previous == NOBODY else moves[cancelled.previous].parish
        _count(country, person, cancelled.day, own.parish, cancelled.parish, -1)
        cancelled.parish = NOBODY
    if day <= entry_of(country, person):
        own.first_parish = parish
    elif parish != own.parish:
        if country.moves_used[0] == len(moves):
            raise IndexError("The moves have outgrown an array that was meant to be ample.")
        move = moves[country.moves_used[0]]
        move.person, move.day, move.parish, move.previous = person, day, parish, own.latest_move
        own.latest_move, country.moves_used[0] = country.moves_used[0], country.moves_used[0] + 1
        _count(country, person, day, own.parish, parish, 1)
    own.parish = parish


@kernel_part
def row_on(country: Country, person: Any, day: Any) -> int:
    """Their row of the table of rates."""
    return int(country.row_of_age[min(age_on(country.people[person].birth, day), MAX_AGE)])


@kernel_part
def band_between(country: Country, origin: Any, destination: Any) -> int:
    """The place in `made_by_band` of a move between these parishes."""
    squared = 0.0
    for axis in range(3):
        squared += (country.points[origin, axis] - country.points[destination, axis]) ** 2
    kilometres = 2 * EARTH_RADIUS_KM * np.arcsin(min(np.sqrt(squared) / (2 * EARTH_RADIUS_KM), 1.0))
    return count_up_to(country.band_starts, kilometres, 1)


@kernel_part
def _count(country: Country, person: Any, day: Any, origin: Any, destination: Any, moves: int) -> None:
    country.made_by_age[row_on(country, person, day)] += moves
    country.made_by_band[band_between(country, origin, destination)] += moves


@kernel_part
def list_child(lives: Array, child: Any, mother: Any, father: Any) -> None:
    if mother != NOBODY:
        lives[child].mothers_previous, lives[mother].youngest = lives[mother].youngest, child
    if father != NOBODY:
        lives[child].fathers_previous, lives[father].youngest = lives[father].youngest, child


@kernel_part
def child_after(country: Country, parent: Any, child: Any) -> int:
    """The parent's next, from the youngest to the eldest, or NOBODY."""
    own = country.lives[child]
    return int(own.fathers_previous if country.people[parent].male else own.mothers_previous)
