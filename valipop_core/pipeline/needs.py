"""The memory and time that a job asks a cluster for."""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path

from valipop_core.config.settings import Settings
from valipop_core.inputs.properties import GEOGRAPHY, files_of
from valipop_core.pipeline.folders import RunFolders, Wildcards

Resources = dict[str, Callable[[Wildcards, int], int]]

_LIBRARIES_MB = 1000
"""Snakemake, and a job's imports with Numba's compiler or R."""
_START_MINUTES = 3
_BYTES_A_MINUTE = 500e6
_HIGH_BIRTH_RATE = 0.04
_MOST_GROWTH = 30


def people_expected(settings: Settings) -> int:
    """On the high side: everyone who lives from tS to tE, if the growth that the founders assume goes on."""
    before, after = (
        (end - start).days / 365.25 for start, end in ((settings.tS, settings.t0), (settings.t0, settings.tE))
    )
    rate = min(max(settings.set_up_br - settings.set_up_dr, 0.002), math.log(_MOST_GROWTH) / after)
    person_years = before + math.expm1(rate * after) / rate
    return round(settings.t0_pop_size * (1 + _HIGH_BIRTH_RATE * person_years))


def needs_in(folders: RunFolders) -> Callable[..., Resources]:
    """The rules' helper `needs`, for this run."""

    def needs(bytes_each: int = 0, microseconds_each: int = 0, street_files: float = 0) -> Resources:
        """From a rule's cost for each person made, and its memory as a multiple of the street files' size.

        The rules give about 1.2 times the memory in docs/performance.md, and 3 times the time, for slower nodes.
        """

        def mem_mb(wildcards: Wildcards, attempt: int) -> int:
            settings = folders.roughly(wildcards)
            streets = street_files and street_files * _street_bytes(settings.var_data_files)
            return _doubled(_LIBRARIES_MB + (bytes_each * people_expected(settings) + streets) / 1e6, attempt)

        def runtime(wildcards: Wildcards, attempt: int) -> int:
            settings = folders.roughly(wildcards)
            streets = street_files and street_files * _street_bytes(settings.var_data_files) / _BYTES_A_MINUTE
            return _doubled(_START_MINUTES + microseconds_each * people_expected(settings) / 60e6 + streets, attempt)

        return {"mem_mb": mem_mb, "runtime": runtime}

    return needs


def _doubled(need: float, attempt: int) -> int:
    return math.ceil(need) << (attempt - 1)


@cache
def _street_bytes(input_dir: str) -> int:
    return sum(path.stat().st_size for path in files_of(GEOGRAPHY, Path(input_dir)) if path.exists())
