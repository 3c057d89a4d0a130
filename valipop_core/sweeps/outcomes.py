"""How each variant ended, which is a row of sweep.csv."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from valipop_core.config.sweep import Variant
from valipop_core.errors import ValipopError
from valipop_core.provenance.costs import cost_in
from valipop_core.provenance.hashes import input_hashes
from valipop_core.provenance.record import PROVENANCE, Provenance
from valipop_core.storage.files import read_csv_rows, read_json

UNFINISHED = "error"
FEWEST_EVENTS = 100
"""In a smaller total, chance alone gives errors of over 10%."""


@dataclass(frozen=True)
class Outcome:
    """How one variant ended."""

    variant: str
    values: dict[str, Any]
    verdict: str
    valipop_score: int | None = None
    worst_error: float | None = None
    worst_property: str | None = None
    people_made: int | None = None
    alive_at_t0: int | None = None
    alive_at_tE: int | None = None
    cpu_seconds: float | None = None
    error: str | None = None


def outcome_of(variant: Variant) -> Outcome:
    summary = read_json(variant.folder / "validation/summary.json")
    error, name = max(_errors_of_totals(variant.folder / "validation/fidelity.csv"), default=(None, None))
    figures = {key: summary[key] for key in ("verdict", "valipop_score", "people_made", "alive_at_t0", "alive_at_tE")}
    seconds = _cpu_seconds(variant.folder)
    return Outcome(variant.name, variant.values, **figures, worst_error=error, worst_property=name, cpu_seconds=seconds)


def outcomes_after_failure(variants: Iterable[Variant]) -> list[Outcome]:
    """Those that did not finish get the reason from their logs."""
    return [
        outcome_of(variant)
        if _is_current(variant)
        else Outcome(variant.name, variant.values, UNFINISHED, error=_why(variant))
        for variant in variants
    ]


def _errors_of_totals(comparisons: Path) -> list[tuple[float, str]]:
    totals = [row for row in read_csv_rows(comparisons) if row["level"] == "total"]
    return [
        (round(abs(float(row["observed"]) / float(row["expected"]) - 1), 5), row["property"])
        for row in totals
        if float(row["expected"]) >= FEWEST_EVENTS
    ]


def _cpu_seconds(run: Path) -> float:
    return round(sum((cost.cpu for path in sorted(run.glob("log/*.log")) if (cost := cost_in(path))), 0.0), 1)


_input_hashes = cache(input_hashes)


def _is_current(variant: Variant) -> bool:
    """A variant that fails early leaves in place the later files of its last good run."""
    try:
        recorded = Provenance.of_run(variant.folder)
    except ValipopError:
        return False
    finished = (variant.folder / PROVENANCE).stat().st_mtime
    return (
        recorded.is_of(variant.settings, _input_hashes(Path(variant.settings.var_data_files)))
        and all((variant.folder / name).exists() for name in recorded.results)
        and not any(path.stat().st_mtime > finished for path in _failed_logs(variant))
    )


def _failed_logs(variant: Variant) -> list[Path]:
    """Of the variant's own jobs and those that it shares, latest first. A job that finishes logs its cost."""
    own = {"all", *variant.name.split(",")}
    shared = (folder for folder in variant.folder.parents[1].glob("shared/*") if set(folder.name.split(",")) <= own)
    logs = (path for folder in (*shared, variant.folder) for path in folder.glob("log/*.log"))
    failed = [path for path in logs if not cost_in(path)]
    return sorted(failed, key=lambda path: path.stat().st_mtime, reverse=True)


def _why(variant: Variant) -> str:
    for path in _failed_logs(variant):
        said = re.search(r"(?m)^Error: (.*)", path.read_text(encoding="utf-8", errors="replace"))
        return f"{said[1] if said else 'A job crashed or was stopped.'} See {path}"
    return "Its jobs did not all run."
