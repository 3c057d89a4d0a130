"""Sorting by ids and dates."""

import numpy as np

from valipop_core.numerics.arrays import Array


def order_by(*keys: Array) -> Array:
    """The positions in order of the first key, then of the next, then of position. They have 32 bits, as ids do."""
    if len(keys) == 1 and keys[0].dtype == np.int32:
        # NumPy sorts plain numbers many times as fast as it orders them, so each key carries its position along.
        return np.sort(keys[0].astype(np.int64) << 32 | np.arange(len(keys[0]))).astype(np.int32)
    return np.lexsort(keys[::-1]).astype(np.int32)


def starts_of(owner: Array, owners: int) -> Array:
    """In order of owner, each one's items stand from [id] up to [id + 1]. Those of NOBODY come first."""
    return np.cumsum(np.bincount(owner + 1, minlength=owners + 1), dtype=np.int32)
