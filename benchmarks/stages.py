"""Each stage's time and memory, beside the Java ValiPop's, with TD records and the built-in engine.

The Java figures are for ValiPop's Scottish inputs from 1687 to 1973, so give that config to compare.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

from valipop_core.provenance.costs import Cost, cost_in
from valipop_core.storage.files import read_json

STAGES = {
    "Parse": ("parse", "assign_periods", "choose_seed"),
    "Simulation": ("simulate",),
    "Integrity rules": ("check_integrity",),
    "Annotation": ("annotate",),
    "TD records": ("write_records",),
    "Tables": ("count_tables",),
    "GEE": ("fit_gee",),
    "Fidelity check": ("check_fidelity",),
    "Report": ("summarise", "draw_figures", "write_report", "record_provenance"),
}

# The July 2025 code on JDK 17 and two cores, in CPU seconds. Its simulation includes annotation.
JAVA_COLUMNS = ("People", "Simulation", "Tables", "TD records", "GEE", "GiB")
JAVA = {
    1_000: (12_091, 11, 86, 0.4, 6, 4.8),
    10_000: (111_398, 33, 110, 4, 10, 5.8),
    30_000: (325_036, 60, 113, 8, 10, 5.9),
    100_000: (1_079_552, 257, 167, 24, 9, 9.5),
}
REPEATED_UP_TO, REPEATS = 100_000, 3


@dataclass(frozen=True)
class Measured:
    wall: float
    cpu: float
    """Of all the run's processes, so with Snakemake's own time and the imports."""
    mebibytes: float
    """Of all the run's processes together, sampled five times a second."""
    jobs: dict[str, Cost]

    def stage(self, prefixes: tuple[str, ...]) -> tuple[float, float, float]:
        cpu, memory, wall = zip(*(cost for job, cost in self.jobs.items() if job.startswith(prefixes)), strict=True)
        return sum(cpu), sum(wall), max(memory)


def run(
    config: Path, results: Path, size: int, overrides: list[str], environment: dict[str, str] | None = None
) -> Measured:
    keys = [f"results_save_location={results}", f"summary_results_save_location={results}"]
    keys += ["run_purpose=benchmark", "run_name=main", f"t0_pop_size={size}"]
    usual = {"output_record_format": "TD", "validation_engine": "builtin"}
    usual["over_sized_geography_factor"] = str(math.ceil(size / 1e6))
    keys += [f"{key}={value}" for key, value in (usual | dict(text.split("=", 1) for text in overrides)).items()]
    command, began, peak = [sys.executable, "-m", "valipop_core", "run", str(config), *keys], time.perf_counter(), 0
    cpu_before = _cpu_of_children()
    with (
        tempfile.TemporaryFile("w+") as output,
        subprocess.Popen(command, stdout=output, stderr=output, env=os.environ | (environment or {})) as process,
    ):
        while process.poll() is None:
            with suppress(psutil.Error, subprocess.TimeoutExpired):
                family = psutil.Process(process.pid).children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
                process.wait(0.2)
        if process.returncode:
            output.seek(0)
            sys.exit(output.read())
    jobs = {path.stem: cost for path in results.glob("benchmark/main/log/*.log") if (cost := cost_in(path))}
    return Measured(time.perf_counter() - began, _cpu_of_children() - cpu_before, peak / 2**20, jobs)


def _cpu_of_children() -> float:
    return os.times().children_user + os.times().children_system


def show(results: Path, size: int, runs: list[Measured], idle: float) -> None:
    summary = read_json(results / "benchmark/main/validation/summary.json")
    people, java = summary["people_made"], dict(zip(JAVA_COLUMNS, JAVA.get(size, ()), strict=False))
    print(f"\nt0_pop_size {size:,}: {people:,} people made, {summary['alive_at_t0']:,} alive at t0")
    print(f"Verdict {summary['verdict']}, score {summary['valipop_score']} ({summary['engine']})")
    print(f"{'Stage':20}{'CPU s':>8}{'Wall s':>8}{'Peak MiB':>10}{'µs each':>9}{'Java CPU s':>12}")
    for stage, prefixes in STAGES.items():
        cpu, wall, peak = map(median, zip(*(measured.stage(prefixes) for measured in runs), strict=True))
        print(f"{stage:20}{cpu:8.1f}{wall:8.1f}{peak:10.0f}{1e6 * cpu / people:9.2f}{java.get(stage, ''):>12}")
    walls = ", ".join(f"{measured.wall:.1f}" for measured in runs)
    print(f"Whole run: {median(measured.wall for measured in runs):.1f} s wall ({walls}), ", end="")
    print(f"{median(measured.cpu for measured in runs):.1f} CPU s, ", end="")
    print(f"{median(measured.mebibytes for measured in runs):.0f} MiB. With nothing to do: {idle:.1f} s", flush=True)
    if java:
        print(f"Java: {1e6 * java['Simulation'] / java['People']:.0f} µs of simulation each, peak {java['GiB']} GiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000, 1_000_000, 3_000_000])
    parser.add_argument("--warm", action="store_true", help="Numba's cache is warm already; do not time the compiling")
    parser.add_argument("--jobs", action="store_true", help="also list each job")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch, "results")

        def afresh(size: int) -> Measured:
            shutil.rmtree(results, ignore_errors=True)
            return run(arguments.config, results, size, arguments.overrides)

        if not arguments.warm:
            os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "numba"))
            cold, warm = afresh(1000), afresh(1000)
            cpu = cold.cpu - warm.cpu
            print(f"Compiling, on the first run only: {cpu:.0f} CPU s, {cold.wall - warm.wall:.0f} s wall")
        for size in arguments.sizes:
            runs = [afresh(size) for _ in range(REPEATS if size <= REPEATED_UP_TO else 1)]
            show(
                results,
                size,
                runs,
                median(run(arguments.config, results, size, arguments.overrides).wall for _ in runs),
            )
            for job, (cpu, peak, _) in sorted(runs[-1].jobs.items()) if arguments.jobs else ():
                print(f"  {job:40}{cpu:8.2f} CPU s{peak:8.0f} MiB")


if __name__ == "__main__":
    main()
