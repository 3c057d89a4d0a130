"""Small functions that only kernels call."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel_part(function: Function) -> Function:
    """Compile a function into the kernels that call it. It may make no array or list.

    Numba then need not count references to the arrays that it is passed, which would cost more than its work.
    """
    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))
