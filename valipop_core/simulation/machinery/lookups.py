"""How kernels find things in large arrays."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel

_BYTES_TO_BITS = np.uint64(0x0102040810204080)
"""Multiplying by this gathers the lowest bit of each of a number's bytes in its highest byte."""


@kernel
def positions(flags: Array) -> Array:
    """As `np.flatnonzero`, but several times faster where few flags are set, since it looks at 64 at a time."""
    found, count, whole = np.empty(len(flags), np.int64), 0, len(flags) // 64 * 64
    eights = flags[:whole].view(np.uint64)
    for first in range(0, len(eights), 8):
        bits = np.uint64(0)
        for byte in range(8):
            bits |= eights[np.uint64(first + byte)] * _BYTES_TO_BITS >> np.uint64(56) << np.uint64(8 * byte)
        while bits:
            found[np.uint64(count)], count = 8 * first + np.int64(trailing_zeros(bits)), count + 1
            bits &= bits - np.uint64(1)
    for i in range(whole, len(flags)):
        found[count] = i
        count += flags[i]
    return found[:count]


@kernel_part
def count_up_to(values: Array, limit: float, sign: int) -> int:
    """How many of the values, which rise when multiplied by `sign`, are then at most the limit."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if sign * values[middle] <= limit else (low, middle)
    return low


@kernel
def places_in(ids: Array, sought: Array) -> Array:
    """The place among the ids of each that is sought, or NOBODY. Ids that leave the same remainder form a chain."""
    size = 1
    while size < 2 * len(ids):
        size *= 2
    latest, earlier, places = np.empty(size, np.int32), np.empty(len(ids), np.int32), np.empty(len(sought), np.int64)
    for remainder in range(size):
        latest[remainder] = NOBODY
    for place in range(len(ids)):
        earlier[place], latest[ids[place] & (size - 1)] = latest[ids[place] & (size - 1)], place
    for i in range(len(sought)):
        place = latest[sought[i] & (size - 1)]
        while place != NOBODY and ids[place] != sought[i]:
            place = earlier[place]
        places[i] = place
    return places
