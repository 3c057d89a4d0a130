"""What changes over a life, such as an address: a row for each person and each day on which it changes."""

from functools import cached_property

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.long_tables import Columns


def spell_table(person: Array, day: Array, **values: Array | pa.Array) -> pa.Table:
    """The rows are in order of person and then of day."""
    from_date = pa.array(day.astype(np.int32, copy=False)).cast(pa.date32())
    return pa.table({"person_id": person.astype(np.int32, copy=False), "from_date": from_date, **values})


class Spells:
    """Finds the row of a spell table that holds for a person on a day. Columns are fetched when first needed."""

    def __init__(self, table: Columns, people: int) -> None:
        self._column, self._people = table.column, people
        self._fetched: dict[str, pa.Array] = {}

    def __getitem__(self, name: str) -> pa.Array:
        if name not in self._fetched:
            column = self._column(name).unify_dictionaries()
            self._fetched[name] = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        return self._fetched[name]

    @cached_property
    def _firsts(self) -> Array:
        person = self._column("person_id").to_numpy()
        # The extra place answers for NOBODY.
        firsts = np.searchsorted(person, np.arange(self._people + 1, dtype=person.dtype))
        return np.concatenate([firsts, [0]], dtype=np.int32)

    @cached_property
    def _days(self) -> Array:
        return np.asarray(self._column("from_date").cast(pa.int32()).to_numpy())

    def rows(self, people: Array, days: Array) -> pa.Array:
        """Each person's last row from on or before their day. It is null if there is none, or no day."""
        first, end = self._firsts[people], self._firsts[people + 1]
        low, high = first.copy(), np.where(days == NEVER, first, end)
        # A binary search within each person's few rows is faster than one in the whole table.
        while len(unsure := np.flatnonzero(low < high)):
            middle = low[unsure] + (high[unsure] - low[unsure]) // 2
            begun = self._days[middle] <= days[unsure]
            low[unsure], high[unsure] = np.where(begun, middle + 1, low[unsure]), np.where(begun, high[unsure], middle)
        return pa.array(low - 1, mask=(low == first) | (people == NOBODY))
