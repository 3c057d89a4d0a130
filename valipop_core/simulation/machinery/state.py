"""The columns of a running simulation.

They are interleaved in one array, 64 bytes a person, because the kernels visit people by id and then read
several columns of each.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.inputs.structure import Structure
from valipop_core.inputs.untracking import untracking_day
from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.columns import Partnerships, People, Population, follow

WHOLE_INFANCY = 12
_BLOCK = 8192
"""Rows that stay in the cache while each of their columns is copied."""
_CACHE_LINE = 64
_AMPLE = 2**26
"""Rows. Beyond this a table only doubles, since a system may refuse far more room than it has memory."""

_PERSON = {
    "key": (np.uint64, 0),
    "birth": (np.int32, NEVER),
    "death": (np.int32, NEVER),
    "arrival": (np.int32, LONG_AGO),
    "departure": (np.int32, NEVER),  # by emigration or untracking
    "mother": (np.int32, NOBODY),
    "father": (np.int32, NOBODY),
    "family": (np.int32, NOBODY),  # the parents' partnership
    "partnership": (np.int32, NOBODY),  # the latest that made a household
    "latest": (np.int32, NOBODY),  # the latest of any kind; each partnership points to the one before
    "single_from": (np.int32, LONG_AGO),  # NEVER while the partnership has no end in sight
    "last_birth": (np.int32, LONG_AGO),
    "next_birth_from": (np.int32, LONG_AGO),  # NEVER from a childless wedding until a later partnership's birth
    "children": (np.int16, 0),
    "children_before_entry": (np.uint8, 0),
    "nursed": (np.uint8, WHOLE_INFANCY),  # the completed months that her last child lived, if it died an infant
    "location": (np.int16, NOBODY),
    "male": (np.bool_, False),
    "resident": (np.bool_, True),
}
_PARTNERSHIP = {
    "man": (np.int32, NOBODY),
    "woman": (np.int32, NOBODY),
    "start": (np.int32, NEVER),
    "wedding": (np.int32, NEVER),
    "separation": (np.int32, NEVER),
    "custodian": (np.int32, NOBODY),
    "his_previous": (np.int32, NOBODY),
    "her_previous": (np.int32, NOBODY),
    "wedding_from": (np.int32, LONG_AGO),
    "together_until": (np.int32, LONG_AGO),  # the latest birth that presumes them a couple
    "children": (np.int16, 0),
    "children_before_entry": (np.int16, 0),
    "adulterous": (np.bool_, False),
}
_WORKING_COLUMNS = (
    *("partnership", "latest", "single_from", "last_birth", "next_birth_from", "children", "nursed"),
    *("his_previous", "her_previous", "wedding_from", "together_until"),
)
"""These are no part of the finished population."""
_FATES = ("death", "departure")
"""Of the other columns of people, only these change after the step in which a row is added."""


class GrowingTable:
    """A table that grows. `data` is replaced as it does, so take it anew after each `add` or `reserve`."""

    def __init__(self, columns: dict[str, tuple[type, int]]) -> None:
        kind = np.dtype([(name, dtype) for name, (dtype, _) in columns.items()], align=True)
        self._blank = np.array(tuple(default for _, default in columns.values()), kind)
        # Rows are copied as plain bytes, which NumPy does many times faster than field by field.
        self._raw = np.dtype((np.void, kind.itemsize))
        self.data: Array = np.empty(0, kind)
        self.count = 0

    def __getitem__(self, column: str) -> Array:
        return self.data[column][: self.count]

    def reserve(self, extra: int) -> None:
        """Blank rows after the last, for a kernel to fill and count."""
        self._make_room(extra)
        self.data.view(self._raw)[self.count : self.count + extra] = self._blank.view(self._raw)

    def _make_room(self, extra: int) -> None:
        """Rows take no memory until they are written, so ample room costs less than copying often."""
        if (needed := self.count + extra) > len(self.data):
            larger = _empty_rows(max(2 * needed, min(4 * needed, _AMPLE)), self.data.dtype)
            larger.view(self._raw)[: self.count] = self.data.view(self._raw)[: self.count]
            self.data = larger

    def add(self, count: int, **columns: Array | int) -> Array:
        """Append rows, and return their ids."""
        self.reserve(count)
        first, self.count = self.count, self.count + count
        for name, values in columns.items():
            self[name][first:] = values
        return np.arange(first, self.count, dtype=np.int32)

    def extend(self, other: "GrowingTable") -> None:
        self._make_room(other.count)
        self.data.view(self._raw)[self.count : self.count + other.count] = other.data.view(self._raw)[: other.count]
        self.count += other.count

    def columns(self, names: Iterable[str], count: int | None = None) -> dict[str, Array]:
        """Copies, each in one piece, of the first so many rows or of all."""
        rows = self.data[: self.count][:count]
        copies = {name: np.empty(len(rows), rows.dtype[name]) for name in names}
        for block in in_batches(len(rows), _BLOCK):
            for name, copy in copies.items():
                copy[block] = rows[name][block]
        return copies

    def to_table(self) -> pa.Table:
        return pa.table(self.columns(self.data.dtype.names or ()))

    def add_table(self, table: pa.Table) -> None:
        self._make_room(len(table))
        for batch in table.to_batches(_BLOCK):
            self.add(len(batch), **{name: batch[name].to_numpy(zero_copy_only=False) for name in batch.column_names})


def _empty_rows(count: int, kind: np.dtype) -> Array:
    """They start where a line of the processor's cache does, so that a person is one fetch from memory, not two."""
    room = np.empty(count * kind.itemsize + _CACHE_LINE, np.uint8)
    return room[-room.ctypes.data % _CACHE_LINE :][: count * kind.itemsize].view(kind)


class Snapshot(NamedTuple):
    """All that later steps could change of the population. It is far smaller than the population itself."""

    fates: dict[str, Array]
    couples: dict[str, Array]


class State:
    """Everyone who has lived so far, and every partnership."""

    def __init__(self, structure: Structure | None = None, untracking_age: float | None = None) -> None:
        self._structure, self._untracking_age = structure, untracking_age
        self.people = GrowingTable(_PERSON)
        self.couples = GrowingTable(_PARTNERSHIP)

    def snapshot(self) -> Snapshot:
        finished = (name for name in _PARTNERSHIP if name not in _WORKING_COLUMNS)
        return Snapshot(self.people.columns(_FATES), self.couples.columns(finished))

    def population(self, as_of: Snapshot | None = None) -> Population:
        """As it is now, or as it was at the snapshot."""
        fates, couples = as_of or self.snapshot()
        lasting = (name for name in _PERSON if name not in (*_WORKING_COLUMNS, *_FATES))
        people = fates | self.people.columns(lasting, len(fates["death"]))
        people["arrival"][people["arrival"] == LONG_AGO] = NEVER
        emigration, untracking = self._departures(people)
        return Population(
            People(
                male=people["male"],
                birth_date=people["birth"],
                death_date=people["death"],
                mother_id=people["mother"],
                father_id=people["father"],
                partnership_id=people["family"],
                adulterous=follow(couples["adulterous"], people["family"], False),
                immigration_date=people["arrival"],
                emigration_date=emigration,
                resident=people["resident"],
                children_before_entry=people["children_before_entry"].astype(np.int16),
                random_key=people["key"],
                founding_date=self._founding_dates(people),
                untracking_date=untracking,
                location=people["location"],
                locations=self._structure.locations if self._structure else (),
            ),
            Partnerships(
                male_id=couples["man"],
                female_id=couples["woman"],
                start_date=couples["start"],
                marriage_date=couples["wedding"],
                separation_date=couples["separation"],
                adulterous=couples["adulterous"],
                children_before_entry=couples["children_before_entry"],
                custodian_id=couples["custodian"],
            ),
        )

    def count_living(self) -> int:
        """Between two steps, those in the country who are still tracked."""
        people = self.people
        return int((people["resident"] & (people["death"] == NEVER) & (people["departure"] == NEVER)).sum())

    def _departures(self, people: dict[str, Array]) -> tuple[Array, Array]:
        """The days of emigration and of untracking. A column that the run has no use for is empty, to spare memory."""
        days = people["departure"]
        if self._untracking_age is None:
            return days, np.empty(0, np.int32)
        untracked = days >= untracking_day(people["birth"], self._untracking_age)
        return np.where(untracked, NEVER, days), np.where(untracked, days, NEVER)

    def _founding_dates(self, people: dict[str, Array]) -> Array:
        if not self._structure:
            return np.empty(0, np.int32)
        start = day_number(self._structure.start)
        founders = people["resident"] & (people["arrival"] == NEVER) & (people["birth"] < start)
        return np.where(founders, np.int32(start), np.int32(NEVER))
