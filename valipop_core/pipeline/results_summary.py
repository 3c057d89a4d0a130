"""The Java program's two summary CSVs, which hold a row for each run."""

import csv
import fcntl
import socket
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from valipop_core.config.settings import Settings
from valipop_core.errors import ValipopError
from valipop_core.numerics.dates import day_number
from valipop_core.population.batches import headcounts
from valipop_core.population.columns import People
from valipop_core.provenance.costs import Cost, cost_in
from valipop_core.report.detailed_results import total_population
from valipop_core.storage.csv_writer import csv_line
from valipop_core.storage.files import whole_file

_KEY = "Results Directory"


def summary_row(run: Path, settings: Settings, summary: Mapping[str, Any], people: People) -> dict[str, Any]:
    """The run under the Java program's 34 headings."""
    logs, score = run / "log", summary["valipop_score"]
    tables, fits = (["count_tables"], ["fit_gee"]) if settings.output_tables else ([], [])
    records = ["write_records"] * (settings.output_record_format != "NONE")
    graphs = [f"write_graph_{suffix}" for suffix in settings.graph_suffixes]
    return {
        "Start Time": _start_time(logs),
        "Reason": settings.run_purpose,
        "Code Version": _commit(),
        "Inputs Directory": settings.var_data_files,
        "Total Pop": int(total_population(people, settings.t0).sum()),
        "Seed Pop Size": settings.t0_pop_size,
        "Completed": "true",
        "Sim Length": (settings.tE - settings.t0).days,
        "Timestep": settings.simulation_time_step,
        "Input Width": settings.input_width,
        "Start Pop": summary["alive_at_t0"],
        "End Pop": summary["alive_at_tE"],
        "Peak Pop": int(headcounts(people, day_number(settings.t0), day_number(settings.tE)).max()),
        "Start Date": settings.t0,
        "End Date": settings.tE,
        "Sim Run time": _seconds(logs, ["simulate_*"]),
        "CT Run time": _seconds(logs, tables),
        "Records Run time": _seconds(logs, tables + records + graphs),
        _KEY: run.resolve(),
        "Recovery Factor": float(settings.recovery_factor),
        "Proportional Recovery Factor": float(settings.proportional_recovery_factor),
        "binomial Sampling": str(settings.binomial_sampling).lower(),
        "Min Birth Spacing": settings.min_birth_spacing,
        "Peak Memory Usage (MB)": round(max((cost.mebibytes for cost in _costs(logs, ["*"])), default=0) * 2**20 / 1e6),
        "Output Record Format": settings.output_record_format,
        "v/M": "NaN" if score is None else float(score),
        "Stats Run Time": _seconds(logs, fits),
        "Eligibility Checks": "",
        "Failed Eligibility Checks": "",
        "Seed": summary["seed"],
        "CT Tree Stepback": settings.ct_tree_stepback,
        "CT Tree Precision": np.format_float_scientific(settings.ct_tree_precision, trim="0", exp_digits=1).upper(),
        "Hostname": socket.gethostname(),
        "Oversized Geography Factor": float(settings.over_sized_geography_factor),
    }


def add_to_summaries(settings: Settings, row: Mapping[str, Any]) -> None:
    """Puts the row into the summary of all runs, and into that of its `run_purpose`."""
    root, purpose = Path(settings.summary_results_save_location), settings.run_purpose
    for path in (root / "global-results-summary.csv", root / purpose / f"{purpose}-results-summary.csv"):
        put_row(row, path)


def put_row(row: Mapping[str, Any], path: Path) -> None:
    """In place of the same run's earlier row. Other rows, the Java program's too, keep their bytes."""
    header, new = list(row), csv_line([str(value) for value in row.values()])
    path.parent.mkdir(parents=True, exist_ok=True)
    # The file itself is replaced, so the lock needs one that stays. This kind of lock also holds over NFS.
    with path.with_name(f".{path.name}.lock").open("w") as lock:
        with suppress(OSError):  # Some file systems have no locks.
            fcntl.lockf(lock, fcntl.LOCK_EX)
        lines = _lines(path) or [csv_line(header)]
        if [cell.strip("\ufeff") for cell in _cells(lines[0])] != header:
            raise ValipopError(
                f"{path}, line 1: this is not the header of a results summary, so the file is left as it is. "
                "Move it, or change summary_results_save_location."
            )
        key = slice(header.index(_KEY), header.index(_KEY) + 1)
        same = [i for i, line in enumerate(lines) if _cells(line)[key] == _cells(new)[key]]
        place = same[0] if same else len(lines)
        lines[place : place + 1] = [new]
        with whole_file(path) as scratch:
            scratch.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="surrogateescape")


def _lines(path: Path) -> list[str]:
    text = path.read_bytes().decode("utf-8", "surrogateescape") if path.exists() else ""
    return [line for line in text.split("\n") if line]


def _cells(line: str) -> list[str]:
    return next(csv.reader([line]))


def _costs(logs: Path, jobs: list[str]) -> list[Cost]:
    """From when each job last ran."""
    return [cost for job in jobs for path in logs.glob(f"{job}.log") if (cost := cost_in(path))]


def _seconds(logs: Path, jobs: list[str]) -> float:
    return round(float(sum(cost.wall for cost in _costs(logs, jobs))), 2)


def _start_time(logs: Path) -> str:
    """Of the simulation that made this population."""
    log = logs / "simulate_preliminary.log"
    return datetime.fromtimestamp(log.stat().st_mtime - _seconds(logs, [log.stem])).isoformat() if log.exists() else ""


def _commit() -> str:
    try:
        return subprocess.run(["git", "rev-parse", "HEAD"], capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
