"""Adds and drops a column's rows in place. Fresh memory for each step would cost more than the moving does."""

from typing import Any

import numpy as np
from numba import types
from numba.core.cgutils import raw_memmove
from numba.extending import intrinsic

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernels import kernel

_SPARE = 1.25


def resized(column: Array, count: int) -> Array:
    """An array of this length that is yet to be filled. It has the column's memory, if that has room."""
    room = column.base
    if room is None or len(room) < count:
        room = np.empty(int(_SPARE * count), column.dtype)
    return room[:count]


def move_runs(source: Array, target: Array, runs: Array) -> None:
    """Each run is its place in the source, its place in the target and its length. The two may share their memory."""
    _move_runs(source.view(np.uint8), target.view(np.uint8), source.itemsize, runs)


@kernel
def _move_runs(source: Array, target: Array, width: int, runs: Array) -> None:
    """So that none is overwritten too soon, runs that move up go first to last, and then the rest last to first."""
    for turn in range(2 * len(runs)):
        up = turn < len(runs)
        run = turn if up else 2 * len(runs) - 1 - turn
        if up == (runs[run, 1] <= runs[run, 0]):
            _move_bytes(source, runs[run, 0] * width, target, runs[run, 1] * width, runs[run, 2] * width)


@intrinsic
def _move_bytes(_typing: Any, source: Any, start: Any, target: Any, to: Any, count: Any) -> Any:
    """C's `memmove`, which allows the two to overlap."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        old = builder.gep(context.make_array(source)(context, builder, arguments[0]).data, [arguments[1]])
        new = builder.gep(context.make_array(target)(context, builder, arguments[2]).data, [arguments[3]])
        raw_memmove(builder, new, old, arguments[4], 1)

    return types.void(source, types.intp, target, types.intp, types.intp), emit
