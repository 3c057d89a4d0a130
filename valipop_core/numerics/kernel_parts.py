"""Small functions that only kernels call."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel_part(function: Function) -> Function:
    """Compile a function into the kernels that call it. It may make no array or list.

    Passing it arrays, and counting references to them, would otherwise cost more than its work. Each call becomes a
    copy of it, so calls from many places make the first run slow.
    """
    return cast(Function, register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function))
