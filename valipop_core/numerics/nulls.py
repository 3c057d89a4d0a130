"""Between NumPy's masks and Arrow's nulls, which are bits. Arrow's own conversions take ten times as long."""

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array


def nullable(numbers: Array, known: Array) -> pa.Array:
    """As `pa.array(numbers, mask=~known)`."""
    buffers = np.packbits(known, bitorder="little"), np.ascontiguousarray(numbers)
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), list(map(pa.py_buffer, buffers)))


def is_known(column: pa.Array) -> Array:
    """Whether each row has a value."""
    known = column.is_valid()
    bits = np.unpackbits(np.frombuffer(known.buffers()[1], np.uint8), bitorder="little")
    return bits[known.offset : known.offset + len(known)].view(bool)
