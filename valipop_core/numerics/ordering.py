"""Sorting by ids and dates, and going through many rows a batch at a time."""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import Array

_ROWS_IN_CACHE = 2**16
_FEW_ROWS = 500


def in_batches(rows: int, size: int = _ROWS_IN_CACHE) -> Iterator[slice]:
    """Slices that cover the rows, and at least one. Work on a batch stays in the processor's cache."""
    return (slice(first, min(first + size, rows)) for first in range(0, max(rows, 1), size))


def order_by(*keys: Array) -> Array:
    """The positions in order of the first key, then of the next, then of position. They have 32 bits, as ids do.

    NumPy sorts plain numbers many times as fast as it orders them. So each row becomes one number, with as much of
    its keys as fits and then its position. The few rows that this leaves tied are ordered by the rest.
    """
    if len(keys[0]) < _FEW_ROWS:
        return np.lexsort(keys[::-1]).astype(np.int32)
    position_bits = (len(keys[0]) - 1).bit_length()
    packed, room = np.zeros(len(keys[0]), np.uint64), 64
    for done, key in enumerate(keys, 1):
        least = key.min()
        bits = (int(key.max()) - int(least)).bit_length()
        left_out = max(bits - (room - position_bits), 0)
        room -= bits - left_out
        for some in in_batches(len(key)):
            packed[some] |= _above(least, key[some]) >> left_out << room
        if left_out:
            order = _sort(packed, position_bits)
            tied, group = _ties(packed, position_bits)
            rows = order[tied]
            rest = _above(least, key[rows]) & (2**left_out - 1)
            order[tied] = rows[order_by(group, rest, *(later[rows] for later in keys[done:]))]
            return order
    return _sort(packed, position_bits)


def _above(least: np.integer, key: Array) -> Array:
    return np.asarray(np.subtract(key, least.astype(np.uint64), dtype=np.uint64, casting="unsafe"))


def _sort(packed: Array, position_bits: int) -> Array:
    """Sort the numbers in place, and give the positions that they had."""
    for some in in_batches(len(packed)):
        packed[some] |= np.arange(some.start, some.stop, dtype=np.uint64)
    packed.sort()
    order = packed.astype(np.int32)
    order &= 2**position_bits - 1
    return order


def _ties(packed: Array, position_bits: int) -> tuple[Array, Array]:
    """Which of the sorted numbers tie with another, and a rising number for each group of those."""
    packed >>= position_bits
    as_before = np.zeros(len(packed) + 1, bool)
    np.equal(packed[1:], packed[:-1], out=as_before[1:-1])
    tied = as_before[:-1] | as_before[1:]
    return tied, np.cumsum(~as_before[:-1][tied], dtype=np.int32)


def starts_of(owner: Array, owners: int) -> Array:
    """In order of owner, each one's items stand from [id] up to [id + 1]. Those of NOBODY come first."""
    return np.cumsum(np.bincount(owner + 1, minlength=owners + 1), dtype=np.int32)
