"""Whole runs of `valipop run`. Those that are timed have TD records and the built-in engine."""

import csv
import filecmp
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from statistics import median

import psutil
from common import with_changes

from valipop_core.paths import PROJECT
from valipop_core.provenance.costs import Cost, cost_in
from valipop_core.provenance.hashes import files_among
from valipop_core.provenance.record import is_data
from valipop_core.provenance.rows import hash_of_rows
from valipop_core.storage.files import read_json

STAGES = {
    "Parse": ("parse", "assign_periods", "choose_seed"),
    "Simulation": ("simulate",),
    "Integrity rules": ("check_integrity",),
    "Annotation": ("annotate",),
    "TD records": ("write_records",),
    "Tables": ("count_tables",),
    "GEE": ("fit_gee",),
    "Fidelity check": ("tally_events", "check_fidelity"),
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
RUN = "benchmark/main"
_CALLS = """
import sys, time
began = time.perf_counter()
from pathlib import Path
from valipop_core import simulate
from valipop_core.config.reading import read_settings
keys = read_settings(Path(sys.argv[1]), sys.argv[2:]).model_dump()
inputs = keys.pop("var_data_files")
for _ in range(2):
    run = simulate(inputs, **keys)
    run.people
    print(time.perf_counter() - began)
    [run.records(kind) for kind in ("birth", "death", "marriage")], run.summary
    print(time.perf_counter() - began)
    began = time.perf_counter()
"""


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


def run(config: Path, overrides: list[str], results: Path, environment: dict[str, str] | None = None) -> Measured:
    keys = [f"results_save_location={results}", f"summary_results_save_location={results}"]
    keys += ["run_purpose=benchmark", "run_name=main", *overrides]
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
    jobs = {path.stem: cost for path in results.glob(f"{RUN}/log/*.log") if (cost := cost_in(path))}
    return Measured(time.perf_counter() - began, _cpu_of_children() - cpu_before, peak / 2**20, jobs)


def _cpu_of_children() -> float:
    return os.times().children_user + os.times().children_system


def afresh(config: Path, overrides: list[str], results: Path, environment: dict[str, str] | None = None) -> Measured:
    shutil.rmtree(results, ignore_errors=True)
    return run(config, overrides, results, environment)


def timed_keys(size: int, overrides: list[str]) -> list[str]:
    usual = [
        "output_record_format=TD",
        "validation_engine=builtin",
        f"over_sized_geography_factor={math.ceil(size / 1e6)}",
    ]
    return with_changes([*usual, *overrides], t0_pop_size=size)


def repeats(size: int) -> range:
    return range(REPEATS if size <= REPEATED_UP_TO else 1)


def stages(config: Path, overrides: list[str], sizes: list[int], warm: bool, jobs: bool) -> None:
    """Each stage's time and memory, beside the Java ValiPop's.

    The Java figures are for ValiPop's Scottish inputs from 1687 to 1973, so give that config to compare.
    """
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch, "results")
        if not warm:
            os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "numba"))
            first, second = (afresh(config, timed_keys(1000, overrides), results) for _ in range(2))
            cpu, wall = first.cpu - second.cpu, first.wall - second.wall
            print(f"Compiling, on the first run only: {cpu:.0f} CPU s, {wall:.0f} s wall")
        for size in sizes:
            keys = timed_keys(size, overrides)
            runs = [afresh(config, keys, results) for _ in repeats(size)]
            _show_stages(results, size, runs, idle=median(run(config, keys, results).wall for _ in runs))
            for job, (cpu, peak, _) in sorted(runs[-1].jobs.items()) if jobs else ():
                print(f"  {job:40}{cpu:8.2f} CPU s{peak:8.0f} MiB")


def _show_stages(results: Path, size: int, runs: list[Measured], idle: float) -> None:
    summary = read_json(results / RUN / "validation/summary.json")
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


def against(config: Path, overrides: list[str], commit: str, sizes: list[int]) -> None:
    """This checkout's time and memory beside an earlier commit's, each installed the same way.

    The two take turns, so that a drift in the machine's speed touches both. A ratio above 1 favours this checkout.
    """
    with tempfile.TemporaryDirectory() as scratch:
        sources = {Path(scratch, "then"): _checked_out(commit, Path(scratch, "clone")), Path(scratch, "now"): PROJECT}
        copies = {place / "results": _installed(source, place) for place, source in sources.items()}

        def in_turn(start: Callable[..., Measured], size: int) -> list[Measured]:
            return [start(config, timed_keys(size, overrides), results, copy) for results, copy in copies.items()]

        print(f"{'':32}{commit[:9]:>10}{'now':>10}{'ratio':>8}")
        first = [in_turn(afresh, 1000)]
        _show_both("First run at 1,000, CPU s", lambda one: one.cpu, first)
        _show_both("First run at 1,000, wall s", lambda one: one.wall, first)
        for size in sizes:
            turns = [in_turn(afresh, size) for _ in repeats(size)]
            print(f"\nt0_pop_size {size:,}")
            for stage, prefixes in STAGES.items():
                _show_both(f"{stage}, CPU s", lambda one, jobs=prefixes: one.stage(jobs)[0], turns)  # type: ignore[misc]
            _show_both("Simulation, wall s", lambda one: one.stage(STAGES["Simulation"])[1], turns)
            _show_both("Whole run, CPU s", lambda one: one.cpu, turns)
            _show_both("Whole run, wall s", lambda one: one.wall, turns)
            _show_both("Whole run, peak MiB", lambda one: one.mebibytes, turns)
            _show_both("Nothing to do, wall s", lambda one: one.wall, [in_turn(run, size) for _ in turns])


def _show_both(name: str, measure: Callable[[Measured], float], turns: list[list[Measured]]) -> None:
    earlier, now = (median(map(measure, runs)) for runs in zip(*turns, strict=True))
    print(f"{name:32}{earlier:10.2f}{now:10.2f}{earlier / now:8.2f}", flush=True)


def _checked_out(commit: str, place: Path) -> Path:
    subprocess.run(["git", "clone", "--quiet", PROJECT, place], check=True)
    subprocess.run(["git", "-C", place, "checkout", "--quiet", commit], check=True)
    return place


def _installed(source: Path, place: Path) -> dict[str, str]:
    """The environment of a new copy, with a cache of its own."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", place / "package", source], check=True)
    return _running(place / "package") | {"NUMBA_CACHE_DIR": str(place / "numba")}


def _running(code: Path) -> dict[str, str]:
    """The environment in which `python -m valipop_core` is the one in this folder."""
    if not (code / "valipop_core").is_dir():
        sys.exit(f"{code} has no valipop_core.")
    return {"PYTHONPATH": str(code.resolve()), "PYTHONSAFEPATH": "1"}


def same_rows(config: Path, overrides: list[str], commit: str, checkout: Path | None) -> None:
    """Whether every table, record and graph of a run has the rows that an earlier commit gives. Exits with 1 if not."""
    with tempfile.TemporaryDirectory() as scratch:
        files = []
        for name, code in {"then": checkout or _checked_out(commit, Path(scratch, "clone")), "now": PROJECT}.items():
            run(config, with_changes(overrides, deterministic="true"), Path(scratch, name), _running(code))
            files.append(_data_files(Path(scratch, name, RUN)))
        then, now = files
        faults = [f"Missing: {name}" for name in then if name not in now]
        faults += [f"Differs: {name}" for name in then if name in now and not _have_same_rows(then[name], now[name])]
    for line in (*(f"New: {name}" for name in now if name not in then), *faults):
        print(line)
    print(f"{len(then) - len(faults)} of the {len(then)} files of {checkout or commit} have the same rows now.")
    sys.exit(1 if faults or not then else 0)


def _data_files(folder: Path) -> dict[str, Path]:
    files = files_among([folder], folder)
    return {name: file for name, file in files.items() if is_data(name) or file.suffix in (".parquet", ".csv")}


def _have_same_rows(one: Path, other: Path) -> bool:
    if filecmp.cmp(one, other, shallow=False):
        return True
    if one.suffix == ".csv":
        with one.open(encoding="utf-8", newline="") as left, other.open(encoding="utf-8", newline="") as right:
            return all(row == twin for row, twin in zip_longest(csv.reader(left), csv.reader(right)))
    return one.suffix == ".parquet" and hash_of_rows(one) == hash_of_rows(other)


def in_memory(config: Path, overrides: list[str], size: int) -> None:
    """The time of `simulate` in a new process and on a second call, beside the pipeline's with the same settings.

    "Everything" is what the pipeline also makes, but for its figures: people, records, the verdict and the score.
    """
    keys, pipeline, calls = timed_keys(size, overrides), [], []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as scratch:
            pipeline.append(run(config, keys, Path(scratch)).wall)
        printed = subprocess.check_output([sys.executable, "-c", _CALLS, config, *keys], text=True)
        calls.append(list(map(float, printed.split())))
    print(f"Pipeline: {median(pipeline):.1f} s")
    first_people, first, second_people, second = map(median, zip(*calls, strict=True))
    print(f"First call, with its imports: people after {first_people:.1f} s, everything after {first:.1f} s")
    print(f"Second call: people after {second_people:.1f} s, everything after {second:.1f} s")
