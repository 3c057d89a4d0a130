"""The CPU time of homes with their addresses, and of one census, for each person ever made.

Each is timed in memory, where a census includes its CSV text. benchmarks/stages.py times whole jobs.
With --against, the addresses of release 0.2.0 are timed in turn with today's, on the same population.
Example: python benchmarks/census_cost.py config/config.yaml --sizes 100000 1000000 --against ../valipop-0.2.0
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

from verification import argument_parser

from valipop_core.config.reading import read_settings
from valipop_core.households.addresses import draw_addresses
from valipop_core.interface.stages import Stages
from valipop_core.numerics.dates import day_number
from valipop_core.records.census import census
from valipop_core.storage.csv_writer import csv_bytes
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import write_population

_REPEATS = 3
_RELEASED = """
import sys, time
import pyarrow.parquet
from valipop_core.households.addresses import draw_addresses
from valipop_core.population.store import read_population
population, streets = read_population("people", "partnerships"), pyarrow.parquet.read_table("streets")
for _ in range(int(sys.argv[2])):
    began = time.process_time()
    draw_addresses(population, streets, float(sys.argv[1]), 1)
    print(time.process_time() - began)
"""


def least_cpu_time(work: Callable[[], object]) -> float:
    """The first call also loads the kernels."""
    times = []
    for _ in range(_REPEATS):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def released_time(stages: Stages, checkout: Path) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        write_population(stages.population, Path(scratch, "people"), Path(scratch, "partnerships"))
        write_table(stages.streets, Path(scratch, "streets"))
        command = [sys.executable, "-c", _RELEASED, str(stages.settings.over_sized_geography_factor), str(_REPEATS)]
        printed = subprocess.check_output(
            command, cwd=scratch, env=os.environ | {"PYTHONPATH": str(checkout.resolve())}
        )
    return min(map(float, printed.split()))


def measure(stages: Stages, night: date, checkout: Path | None) -> str:
    population, rates, settings = stages.population, stages.rates("households"), stages.settings
    factor, end = settings.over_sized_geography_factor, day_number(settings.tE)
    seconds = {"homes": least_cpu_time(lambda: draw_addresses(population, rates, stages.streets, factor, end, 1))}
    if checkout:
        seconds["addresses of 0.2.0"] = released_time(stages, checkout)
    register = stages.register
    # A copy of the register has worked out nothing yet, as in a job.
    seconds["census"] = least_cpu_time(lambda: sum(map(len, csv_bytes(census(replace(register), night)))))
    people = len(population.people)
    return f"{people:,} people: " + ", ".join(f"{name} {1e6 * each / people:.2f} µs" for name, each in seconds.items())


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000])
    parser.add_argument("--night", type=date.fromisoformat, default=date(1881, 4, 3))
    parser.add_argument("--against", type=Path)
    arguments = parser.parse_args()
    for size in arguments.sizes:
        settings = read_settings(arguments.config, [*arguments.overrides, f"t0_pop_size={size}"])
        print(
            f"Size {size:,},", measure(Stages(settings, settings.seed), arguments.night, arguments.against), flush=True
        )


if __name__ == "__main__":
    main()
