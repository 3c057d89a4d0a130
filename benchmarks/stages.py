"""Each stage's CPU time and peak memory, beside the Java ValiPop's.

The Java figures are for ValiPop's Scottish inputs from 1687 to 1973, so give that config to compare.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from valipop_core.foundation.files import read_json

STAGES = {
    "Parse and periods": ("parse", "assign_periods", "choose_seed"),
    "Simulation": ("simulate",),
    "Integrity rules": ("check_integrity",),
    "Annotation": ("annotate",),
    "TD records": ("write_records",),
    "Tables": ("count_tables",),
    "GEE": ("fit_gee",),
    "Fidelity check": ("check_fidelity",),
    "Report": ("summarise", "draw_figures", "write_report"),
}

# The July 2025 code on JDK 17 and two cores, in CPU seconds. Its simulation includes annotation.
JAVA_COLUMNS = ("People", "Simulation", "Tables", "TD records", "GEE", "GiB")
JAVA = {
    1_000: (12_091, 11, 86, 0.4, 6, 4.8),
    10_000: (111_398, 33, 110, 4, 10, 5.8),
    30_000: (325_036, 60, 113, 8, 10, 5.9),
    100_000: (1_079_552, 257, 167, 24, 9, 9.5),
}


def run(config: Path, results: Path, overrides: list[str]) -> Path:
    place = [f"results_save_location={results}", "run_purpose=benchmark", "run_name=main"]
    command = [sys.executable, "-m", "valipop_core", "run", str(config), *place, *overrides]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return results / "benchmark/main"


def cost(run_dir: Path, prefixes: tuple[str, ...]) -> tuple[float, float]:
    """Each job logs its whole process's cost, imports included."""
    logs = "".join(path.read_text() for path in (run_dir / "log").glob("*.log") if path.name.startswith(prefixes))
    jobs = [(float(cpu), float(peak)) for cpu, peak in re.findall(r"Cost: (\S+) CPU s, peak memory (\S+) MiB", logs)]
    return sum(cpu for cpu, _ in jobs), max((peak for _, peak in jobs), default=0)


def show(run_dir: Path, size: int, wall: float) -> None:
    summary, java = (
        read_json(run_dir / "validation/summary.json"),
        dict(zip(JAVA_COLUMNS, JAVA.get(size, ()), strict=False)),
    )
    print(f"\nt0_pop_size {size:,}: {summary['people_made']:,} people made, {summary['alive_at_t0']:,} alive at t0")
    print(f"Verdict {summary['verdict']}, score {summary['valipop_score']} ({summary['engine']}), {wall:.0f} s wall")
    print(f"{'Stage':20}{'CPU s':>8}{'Peak MiB':>10}{'Java CPU s':>12}")
    for stage, prefixes in STAGES.items():
        cpu, peak = cost(run_dir, prefixes)
        print(f"{stage:20}{cpu:8.1f}{peak:10.0f}{java.get(stage, ''):>12}")
    print(f"Simulation: {1e6 * cost(run_dir, STAGES['Simulation'])[0] / summary['people_made']:.1f} µs a person made")
    if java:
        print(f"Java: {1e6 * java['Simulation'] / java['People']:.0f} µs a person made, peak {java['GiB']} GiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print("A small run first, so that Numba's cache is warm.")
        run(arguments.config, Path(scratch, "warm"), ["t0_pop_size=300", "validation_engine=builtin"])
        for index, size in enumerate(arguments.sizes):
            began = time.perf_counter()
            run_dir = run(arguments.config, Path(scratch, str(index)), [*arguments.overrides, f"t0_pop_size={size}"])
            show(run_dir, size, time.perf_counter() - began)


if __name__ == "__main__":
    main()
