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
    *(f"numerics/{name}.py" for name in ("arrays", "dates", "randomness", "kernels", "kernel_parts")),
    *("inputs/tables.py", "inputs/within_bands.py", "population/custody.py", "validation/counts.py"),
    *("geography/earth.py", "geography/street_index.py", "identities/labels.py"),
    *("households/machinery/timeline.py", "households/machinery/lives.py", "simulation/machinery/state.py"),
)


def files_compiled_into(package: str) -> list[Path]:
    """All from which this package's kernels may take code or constants. A test holds the kernels to it."""
    root = Path(__file__).parents[1]
    own = (path for path in sorted((root / package).rglob("*.py")) if b"@kernel" in path.read_bytes())
    return [*(root / name for name in _FILES_THAT_KERNELS_READ), *own]


@cache
def _cache_folder(package: str) -> str:
    """Each package has a folder of its own, so that an edit to one leaves the others' kernels compiled."""
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files_compiled_into(package)))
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
