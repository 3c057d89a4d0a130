"""What the Snakefile needs besides its rules. It is read on every run, so it imports nothing slow."""

import atexit
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from valipop_core.config.reading import settings_from
from valipop_core.config.settings import Settings
from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import read_json
from valipop_core.report.wording import closing_lines
from valipop_core.validation.r_probe import require_r

PACKAGE = Path(__file__).parents[1]
PROJECT = PACKAGE.parent

_BELOW_STAGES = ("foundation", "config", "inputs", "population")
MAY_IMPORT = {
    "foundation": (),
    "config": ("foundation",),
    "inputs": ("foundation",),
    "population": ("foundation",),
    "simulation": _BELOW_STAGES,
    "annotation": _BELOW_STAGES,
    "export": _BELOW_STAGES,
    "validation": _BELOW_STAGES,
    "importers": ("foundation", "config", "inputs"),
    "linkage": ("foundation",),
    "report": (*_BELOW_STAGES, "validation"),
}
"""A test holds the code to this, so a stage cannot run code that it does not depend on."""


def source_of(package: str) -> list[Path]:
    """Snakemake sees only a rule's script, so each rule also takes the code that it runs as input."""
    files = (path for name in (package, *MAY_IMPORT[package]) for path in (PACKAGE / name).rglob("[!.]*"))
    return sorted(path for path in files if path.suffix in (".py", ".R", ".html"))


def load_settings(config: Mapping[str, Any]) -> Settings:
    try:
        return settings_from(config)
    except ValipopError as error:
        sys.exit(f"Error: {error}")


def announce_start(settings: Settings) -> None:
    """Refuse now what would otherwise fail only after the simulation."""
    for warning in settings.warnings():
        print(f"Warning: {warning}", file=sys.stderr)
    if settings.output_tables and settings.validation_engine == "r":
        try:
            require_r()
        except ValipopError as error:
            sys.exit(f"Error: {error}")


def show_outcome(run: Path) -> None:
    if (run / "validation/summary.json").exists():
        print(f"\nThe results are in {run}; open report.html there.")
        print(*closing_lines(read_json(run / "validation/summary.json")), sep="\n")


def show_outcome_at_exit(run: Path) -> None:
    """Snakemake has more to say after its hooks, and the outcome belongs on the last lines."""
    atexit.register(show_outcome, run)
