"""An annotation's column, in the least memory that holds it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.long_tables import Columns, pieces_of
from valipop_core.numerics.nulls import nullable


class CompactColumn:
    """Labels, or numbers that are never negative, such as ids and house numbers."""

    def __init__(self, table: Columns, name: str) -> None:
        self.labels: pa.Array | None = None
        self.codes = np.empty(table.num_rows + 1, np.int8)
        """Each row's number, or place among the labels, or NOBODY. The extra place answers for NOBODY."""
        done = 0
        for piece in pieces_of(table, name) if table.num_rows else [pa.nulls(0, table.column(name).type)]:
            codes = self._codes_of(piece).fill_null(NOBODY).to_numpy()
            self._widen(len(self.labels) if self.labels is not None else int(codes.max(initial=0)) + 1, done)
            self.codes[done : done + len(codes)] = codes
            done += len(codes)
        self.codes[NOBODY] = NOBODY

    def _codes_of(self, piece: pa.Array) -> pa.Array:
        if not pa.types.is_dictionary(piece.type):
            return piece
        if self.labels is None or piece.dictionary.equals(self.labels):
            self.labels = piece.dictionary
            return piece.indices
        self.labels = pa.concat_arrays([self.labels, piece.dictionary]).unique()
        return pc.index_in(piece.dictionary, self.labels).take(piece.indices)

    def _widen(self, highest: int, done: int) -> None:
        if highest > np.iinfo(self.codes.dtype).max:
            narrow, self.codes = self.codes, np.empty(len(self.codes), np.min_scalar_type(-highest - 1))
            self.codes[:done] = narrow[:done]

    def take(self, rows: Array) -> pa.Array:
        """Null for the row NOBODY."""
        return self._as_arrow(self.codes.take(rows))

    def whole(self) -> pa.Array:
        return self._as_arrow(self.codes[:-1])

    def _as_arrow(self, codes: Array) -> pa.Array:
        found = nullable(codes, codes != NOBODY)
        return found if self.labels is None else pa.DictionaryArray.from_arrays(found, self.labels, safe=False)
