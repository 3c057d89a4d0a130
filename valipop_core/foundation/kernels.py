"""Numba kernels, with a cache that cannot go stale.

Numba recompiles a cached function only when its own file changes, so it would miss a change in a
function or constant that the kernel takes from another file. The cache folder is therefore named after
all the code that kernels can reach. It lies in the user's cache folder, or under NUMBA_CACHE_DIR.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable
from platformdirs import user_cache_path

from valipop_core.foundation import dates, randomness

Function = TypeVar("Function", bound=Callable[..., Any])

_FILES_THAT_KERNELS_READ = ("arrays.py", "dates.py", "randomness.py", "kernels.py", "within_bands.py", "counts.py")


def _cache_folder() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if path.name in _FILES_THAT_KERNELS_READ or b"@kernel" in source:
            digest.update(source)
    root = Path(numba.config.CACHE_DIR or user_cache_path("valipop"))
    return str(root / digest.hexdigest()[:16])


_CACHE_FOLDER = _cache_folder()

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
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = usual
