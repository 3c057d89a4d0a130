"""The CPU time for each person made, of a country with its emigration and immigration and without them.

Usage: python benchmarks/migration_cost.py WPP_FOLDER [FOUNDERS [COUNTRY ...]]
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from countries import imported, keys_for

from valipop_core import simulate


def microseconds_each(inputs: Path, founders: int) -> tuple[float, float]:
    """To make the population, and to make it, annotate it and judge it."""
    start = time.process_time()
    run: Any = simulate(inputs, **keys_for(founders), over_sized_geography_factor=1000)
    made = time.process_time() - start
    for table in ("people", "occupations", "addresses", "summary"):
        getattr(run, table)
    count = run.stages.population.people.resident.sum()
    return 1e6 * made / count, 1e6 * (time.process_time() - start) / count


def main(source: Path, founders: int, countries: list[str]) -> None:
    for country in countries:
        with TemporaryDirectory() as scratch:
            sets = [imported(source, country, Path(scratch, str(migration)), migration) for migration in (False, True)]
            microseconds_each(imported(source, country, Path(scratch, "to load the kernels")), 1000)
            without, with_it = (microseconds_each(inputs, founders) for inputs in sets)
        for what, closed, open_ in zip(("population", "whole run"), without, with_it, strict=True):
            print(f"{country}, {what}: {open_:.1f} against {closed:.1f} µs, {open_ / closed:.2f} times")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 300_000, sys.argv[3:] or ["Sweden", "Ireland"])
