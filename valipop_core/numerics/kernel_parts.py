"""Small functions that only kernels call, and the form in which kernels take columns."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import infer_global
from numba.extending import intrinsic

from valipop_core.numerics.arrays import Array

Function = TypeVar("Function", bound=Callable[..., Any])

_TURNS_AHEAD = 16
_PARTS: list[Any] = []
"""Numba refers to them only weakly."""


def kernel_part(function: Function) -> Function:
    """Compile a function into the kernels that call it. It may make no array or list.

    Passing it arrays, and counting references to them, would otherwise cost more than its work. Each call becomes a
    copy of it, so a long one that is called from many places should be a `shared_kernel_part`.
    """
    return _as_part(function, forceinline=True)


def shared_kernel_part(function: Function) -> Function:
    """As `kernel_part`, but its callers share one copy, which keeps the first run's compiling short."""
    return _as_part(function)


class _Part(CPUDispatcher):
    """Takes every signed whole number in 64 bits. It would otherwise be compiled again for each mix of sizes."""

    def get_call_template(self, args: Sequence[Any], kws: dict[str, Any]) -> Any:
        wide = [types.int64 if isinstance(kind, types.Integer) and kind.signed else kind for kind in args]
        return super().get_call_template([types.unliteral(kind) for kind in wide], kws)


def _as_part(function: Function, **options: bool) -> Function:
    options |= {"nopython": True, "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    part = _Part(function, targetoptions={"error_model": "numpy", **options})
    infer_global(function, types.Dispatcher(part))
    _PARTS.append(part)
    return function


def read_only(column: Array) -> Array:
    """A kernel is compiled anew for an array that cannot be written, as a stored column is. So pass all as such."""
    view = np.ascontiguousarray(column).view()
    view.flags.writeable = False
    return view


@kernel_part
def count_up_to(values: Array, limit: float, sign: int) -> int:
    """How many of the values, which rise when multiplied by `sign`, are then at most the limit."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if sign * values[middle] <= limit else (low, middle)
    return low


@intrinsic
def fetch_ahead(_typing: Any, rows: Any, row: Any) -> Any:
    """In a kernel, `fetch_ahead(rows, row)` has the processor start to load that row, and changes nothing.

    A loop that jumps about in a large array otherwise spends most of its time waiting for memory.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = context.make_array(rows)(context, builder, arguments[0]).data
        address = builder.gep(start, [context.cast(builder, arguments[1], row, types.intp)])
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        for byte in {0, context.get_abi_sizeof(start.type.pointee) - 1}:  # A row may straddle two lines of the cache.
            at = builder.gep(builder.bitcast(address, pointer), [number(byte)])
            builder.call(prefetch, [at, number(0), number(3), number(1)])  # To read, to keep, as data.

    return types.void(rows, row), emit


@kernel_part
def fetch_for_later(rows: Any, ids: Any, place: Any) -> None:
    """In a loop that visits `rows[ids[place]]`, fetch the row that it will visit some turns from now."""
    fetch_ahead(rows, ids[min(place + _TURNS_AHEAD, len(ids) - 1)])
