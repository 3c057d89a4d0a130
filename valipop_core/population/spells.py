"""What changes over a life, such as an address: a row for each person and each day on which it changes."""

from functools import cached_property

import numpy as np
import pyarrow as pa

from valipop_core.foundation.arrays import NEVER, NOBODY, Array


def spell_table(person: Array, day: Array, **values: Array | pa.Array) -> pa.Table:
    """The rows are in order of person and then of day."""
    from_date = pa.array(day.astype(np.int32, copy=False)).cast(pa.date32())
    return pa.table({"person_id": person.astype(np.int32, copy=False), "from_date": from_date, **values})


class Spells:
    def __init__(self, table: pa.Table, people: int) -> None:
        self.table, self._people = table.unify_dictionaries().combine_chunks(), people

    def __getitem__(self, column: str) -> pa.Array:
        return self.table[column].combine_chunks() if len(self.table) == 0 else self.table[column].chunk(0)

    @cached_property
    def _firsts(self) -> Array:
        # The extra places answer for NOBODY.
        counts = np.bincount(self["person_id"].to_numpy(), minlength=self._people)
        return np.concatenate([[0], counts.cumsum(), [0]])

    @cached_property
    def _days(self) -> Array:
        return np.asarray(self["from_date"].cast(pa.int32()).to_numpy())

    def rows(self, people: Array, days: Array) -> pa.Array:
        """Each person's last row from on or before their day. It is null if there is none, or no day."""
        first, end = self._firsts[people], self._firsts[people + 1]
        low, high = first.copy(), np.where(days == NEVER, first, end)
        # A binary search within each person's few rows is faster than one in the whole table.
        while len(unsure := np.flatnonzero(low < high)):
            middle = (low[unsure] + high[unsure]) // 2
            begun = self._days[middle] <= days[unsure]
            low[unsure], high[unsure] = np.where(begun, middle + 1, low[unsure]), np.where(begun, high[unsure], middle)
        return pa.array(low - 1, mask=(low == first) | (people == NOBODY))
