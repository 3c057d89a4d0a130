"""What changes over a life, such as an address: a row for each person and each day on which it changes."""

from functools import cached_property

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.long_tables import Columns, pieces_of
from valipop_core.population.compact import CompactColumn

_LONG_STEP = 8
"""So few people have this many rows that it pays to pick them out."""


def spell_table(person: Array, day: Array, **values: Array | pa.Array) -> pa.Table:
    """The rows are in order of person and then of day."""
    from_date = pa.array(day.astype(np.int32, copy=False)).cast(pa.date32())
    return pa.table({"person_id": person.astype(np.int32, copy=False), "from_date": from_date, **values})


class Spells:
    """Finds the row of a spell table that holds for a person on a day. Columns are fetched when first needed."""

    def __init__(self, table: Columns, people: int) -> None:
        self._table, self._people = table, people
        self._fetched: dict[str, CompactColumn] = {}

    def __getitem__(self, name: str) -> CompactColumn:
        if name not in self._fetched:
            self._fetched[name] = CompactColumn(self._table, name)
        return self._fetched[name]

    @cached_property
    def starts(self) -> Array:
        """Each person's rows stand from [id + 1] up to [id + 2], so NOBODY has none."""
        counts = np.zeros(self._people + 2, np.int32)
        for piece in filter(len, pieces_of(self._table, "person_id")):
            person = piece.to_numpy()
            counts[person[0] + 2 : person[-1] + 3] += np.bincount(np.subtract(person, person[0], dtype=np.intp))
        return np.cumsum(counts, out=counts)

    @cached_property
    def days(self) -> Array:
        days, done = np.empty(self._table.num_rows, np.int32), 0
        for piece in pieces_of(self._table, "from_date"):
            days[done : done + len(piece)] = piece.view(pa.int32()).to_numpy()
            done += len(piece)
        return days

    def changes(self, people: Array) -> tuple[Array, Array]:
        """For all the rows of these people in turn: whose it is, as a place among them, and its day."""
        firsts = self.starts[people + 1]
        counts = self.starts[people + 2] - firsts
        owner = np.repeat(np.arange(len(people)), counts)
        return owner, self.days[(firsts - counts.cumsum() + counts)[owner] + np.arange(len(owner))]

    def rows(self, people: Array, days: Array) -> Array:
        """Each person's last row from on or before their day. It is NOBODY if there is none, or no day."""
        place = np.add(people, 1, dtype=np.intp)
        before, last = self.starts.take(place) - 1, self.starts[1:].take(place) - 1
        found, counts = before.copy(), last - before
        # A binary search within each person's few rows, in steps of ..., 4, 2 and 1 for all of them at once.
        for step in (2**bit for bit in reversed(range(int(counts.max(initial=0)).bit_length()))):
            some = np.flatnonzero(counts >= step) if step >= _LONG_STEP else slice(None)
            further = np.minimum(found[some] + step, last[some])
            found[some] += (further - found[some]) * (self.days.take(further) <= days[some])
        return np.asarray((found + 1) * ((found > before) & (days != NEVER)) + NOBODY)
