"""This checkout beside an earlier commit, each installed the same way, with TD records and the built-in engine.

The two take turns, so that a drift in the machine's speed touches both. A ratio above 1 favours this checkout.
In release 0.2.0 a stage's CPU time includes its jobs' imports. Later ones import once, which only the whole run counts.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

from stages import REPEATED_UP_TO, REPEATS, STAGES, Measured, run
from verification import argument_parser

from valipop_core.paths import PROJECT


def install(source: Path, place: Path) -> dict[str, str]:
    """The environment in which `python -m valipop_core` is that copy, with a cache of its own."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", place / "package", source], check=True)
    return {"PYTHONPATH": str(place / "package"), "PYTHONSAFEPATH": "1", "NUMBA_CACHE_DIR": str(place / "numba")}


def checked_out(commit: str, place: Path) -> Path:
    subprocess.run(["git", "clone", "--quiet", PROJECT, place], check=True)
    subprocess.run(["git", "-C", place, "checkout", "--quiet", commit], check=True)
    return place


def show(name: str, measure: Callable[[Measured], float], runs: list[list[Measured]]) -> None:
    earlier, now = (median(map(measure, each)) for each in runs)
    print(f"{name:32}{earlier:10.2f}{now:10.2f}{earlier / now:8.2f}", flush=True)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--commit", default="4eac360", help="default: release 0.2.0")
    parser.add_argument("--sizes", nargs="+", type=int, default=[3000, 100_000, 1_000_000])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        sources = checked_out(arguments.commit, Path(scratch, "clone")), PROJECT
        copies = [install(source, Path(scratch, name)) for source, name in zip(sources, ("then", "now"), strict=True)]

        def in_turn(size: int, afresh: bool = True) -> list[Measured]:
            folders = [Path(scratch, name, "results") for name in ("then", "now")]
            for folder in folders * afresh:
                shutil.rmtree(folder, ignore_errors=True)
            pairs = zip(folders, copies, strict=True)
            return [run(arguments.config, folder, size, arguments.overrides, copy) for folder, copy in pairs]

        print(f"{'':32}{arguments.commit[:9]:>10}{'now':>10}{'ratio':>8}")
        first = [[one] for one in in_turn(1000)]
        show("First run at 1,000, CPU s", lambda one: one.cpu, first)
        show("First run at 1,000, wall s", lambda one: one.wall, first)
        for size in arguments.sizes:
            repeats = range(REPEATS if size <= REPEATED_UP_TO else 1)
            runs = list(map(list, zip(*(in_turn(size) for _ in repeats), strict=True)))
            print(f"\nt0_pop_size {size:,}")
            for stage, prefixes in STAGES.items():
                show(f"{stage}, CPU s", lambda one, jobs=prefixes: one.stage(jobs)[0], runs)  # type: ignore[misc]
            show("Simulation without imports, s", lambda one: one.stage(STAGES["Simulation"])[1], runs)
            show("Whole run, CPU s", lambda one: one.cpu, runs)
            show("Whole run, wall s", lambda one: one.wall, runs)
            show("Whole run, peak MiB", lambda one: one.mebibytes, runs)
            idle = list(map(list, zip(*(in_turn(size, afresh=False) for _ in repeats), strict=True)))
            show("Nothing to do, wall s", lambda one: one.wall, idle)


if __name__ == "__main__":
    main()
