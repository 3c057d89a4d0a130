"""Sorting by ids and dates."""

import numpy as np

from valipop_core.numerics.arrays import Array

_HALF = 2**31


def order_by(*keys: Array) -> Array:
    """The positions in order of the first key, then of the next, then of position. They have 32 bits, as ids do."""
    *earlier, last = (part for key in keys for part in _in_32_bits(key))
    order = _order_by_one(last)
    for key in reversed(earlier):
        order = order[_order_by_one(key[order])]
    return order


def _in_32_bits(key: Array) -> list[Array]:
    """Keys of at most 32 bits that give the same order as this one, which holds whole numbers."""
    if np.can_cast(key.dtype, np.int32):
        return [key]
    if int(key.min(initial=0)) >= -_HALF and int(key.max(initial=0)) < _HALF:
        return [key.astype(np.int32)]
    high, low = (key >> 32).astype(np.int64), (key & (2 * _HALF - 1)).astype(np.int64)
    return [(high - _HALF * (key.dtype.kind == "u")).astype(np.int32), (low - _HALF).astype(np.int32)]


def _order_by_one(key: Array) -> Array:
    """NumPy sorts plain numbers many times as fast as it orders them, so each key carries its position along."""
    packed = np.left_shift(key, 32, dtype=np.int64)
    packed |= np.arange(len(key), dtype=np.int32)
    packed.sort()
    return packed.astype(np.int32)


def starts_of(owner: Array, owners: int) -> Array:
    """In order of owner, each one's items stand from [id] up to [id + 1]. Those of NOBODY come first."""
    return np.cumsum(np.bincount(owner + 1, minlength=owners + 1), dtype=np.int32)
