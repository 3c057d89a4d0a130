"""Rows of people or of partnerships, to which a simulation adds as it goes."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.ordering import in_batches

_BLOCK = 8192
"""Rows that stay in the cache while each of their columns is copied."""
_AMPLE = 2**26
"""Rows. Beyond this a table only doubles, since a system may refuse far more room than it has memory."""


class GrowingTable:
    """A table that grows. `data` is replaced as it does, so take it anew after each `add` or `reserve`."""

    def __init__(self, columns: Mapping[str, tuple[type, int]]) -> None:
        kind = np.dtype([(name, dtype) for name, (dtype, _) in columns.items()], align=True)
        self._blank = np.array(tuple(default for _, default in columns.values()), kind)
        # Rows are copied as plain bytes, which NumPy does many times faster than field by field.
        self._raw = np.dtype((np.void, kind.itemsize))
        self.data: Array = np.empty(0, kind)
        self.count = 0

    def __getitem__(self, column: str) -> Array:
        return self.data[column][: self.count]

    def rows(self, ids: Array) -> Array:
        """Copies, with every column."""
        return np.asarray(self.data.view(self._raw).take(ids).view(self.data.dtype))

    def reserve(self, extra: int) -> None:
        """Blank rows after the last, for a kernel to fill and count."""
        self.make_room(extra)
        self.data.view(self._raw)[self.count : self.count + extra] = self._blank.view(self._raw)

    def make_room(self, extra: int) -> None:
        """Rows take no memory until they are written, so ample room costs less than copying often."""
        if (needed := self.count + extra) > len(self.data):
            larger = np.empty(max(2 * needed, min(4 * needed, _AMPLE)), self.data.dtype)
            larger.view(self._raw)[: self.count] = self.data.view(self._raw)[: self.count]
            self.data = larger

    def add(self, count: int, **columns: Array | int) -> Array:
        """Append rows, and return their ids."""
        self.reserve(count)
        first, self.count = self.count, self.count + count
        for name, values in columns.items():
            self[name][first:] = values
        return np.arange(first, self.count, dtype=np.int32)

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
        self.make_room(len(table))
        for batch in table.to_batches(_BLOCK):
            self.add(len(batch), **{name: batch[name].to_numpy(zero_copy_only=False) for name in batch.column_names})
