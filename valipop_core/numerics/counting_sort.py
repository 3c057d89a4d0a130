"""Puts items in order of a small whole number, batch by batch, with no sorted copy of them all."""

from collections.abc import Iterable

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import fetch_for_later
from valipop_core.numerics.kernels import kernel


class Places:
    """It counts the keys, which lie below `limit`, and then gives out their places. Equal keys keep their order."""

    def __init__(self, keys: Iterable[Array], limit: int) -> None:
        counts = np.zeros(limit + 1, np.int32)
        for batch in keys:
            np.add.at(counts[1:], batch, np.int32(1))
        self.starts = counts.cumsum(dtype=np.int32)
        """A key's items stand from [key] up to [key + 1]."""
        self._next = self.starts.copy()

    def __len__(self) -> int:
        return int(self.starts[-1])

    def take(self, keys: Array) -> Array:
        places = np.empty(len(keys), np.int64)
        _take(self._next, np.ascontiguousarray(keys, np.int32), places)
        return places


@kernel
def _take(next_place: Array, keys: Array, places: Array) -> None:
    for item in range(len(keys)):
        fetch_for_later(next_place, keys, item)
        places[item] = next_place[keys[item]]
        next_place[keys[item]] += 1
