"""Numba kernels, with a cache that cannot go stale.

Numba recompiles a cached function only when its own file changes, so it would miss a change in a
function or constant that the kernel takes from another file. The cache folder is therefore named after
all the code that kernels can reach. It lies in the user's cache folder, or under NUMBA_CACHE_DIR.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from valipop_core.caches import cache_of
from valipop_core.numerics import dates, randomness

Function = TypeVar("Function", bound=Callable[..., Any])

_FILES_THAT_KERNELS_READ = (
    *(f"numerics/{name}.py" for name in ("arrays", "dates", "earth", "randomness", "kernels", "kernel_parts")),
    *("inputs/within_bands.py", "validation/counts.py", "annotation/labels.py", "population/households.py"),
)


@cache
def _cache_folder(package: str) -> str:
    """The packages that have kernels never import each other, so each has a folder of its own."""
    digest, root = hashlib.sha256(), Path(__file__).parents[1]
    shared = [root / name for name in _FILES_THAT_KERNELS_READ]
    for path in (*shared, *sorted((root / package).rglob("*.py"))):
        source = path.read_bytes()
        if path in shared or b"@kernel" in source:
            digest.update(source)
    return str(Path(numba.config.CACHE_DIR or cache_of("valipop"), f"{package}-{digest.hexdigest()[:16]}"))


for _shared in (
    dates.first_of_march,
    dates.march_year,
    dates.year_of,
    dates.birthday,
    dates.age_on,
    randomness.mix,
    randomness.luck,
    randomness.day_between,
):
    register_jitable(_shared)


def kernel(function: Function) -> Function:
    """Compile a loop over people. Numba freezes the constants that it reads, so their file must count above."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder(function.__module__.split(".")[1])
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function))
    finally:
        numba.config.CACHE_DIR = usual
