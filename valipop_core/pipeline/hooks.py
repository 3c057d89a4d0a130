"""The start and the end of a run. The Snakefile reads this on every run, so it imports nothing slow."""

import atexit
import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from valipop_core.config.reading import settings_from
from valipop_core.config.settings import Settings
from valipop_core.config.sweep import variants
from valipop_core.errors import ValipopError
from valipop_core.log import log, log_to
from valipop_core.pipeline.launcher import LAUNCHER
from valipop_core.pipeline.snakemake_internals import config_sources
from valipop_core.provenance.record import PROVENANCE
from valipop_core.report.wording import closing_lines
from valipop_core.storage.files import read_json
from valipop_core.storage.locks import claim
from valipop_core.sweeps.results import PAGE, SUMMARY, TABLE, compare_after_failure
from valipop_core.validation.r_probe import require_r

_MOST_DETAILS = 15
"""Lines above the verdict. A run that fails many comparisons would fill the screen."""


@contextmanager
def refusing() -> Iterator[None]:
    """A user's error ends Snakemake, which would otherwise show a traceback."""
    try:
        yield
    except ValipopError as error:
        sys.exit(f"Error: {error}")


def load_settings(config: Mapping[str, Any], workflow: Any) -> Settings:
    """The checked settings of Snakemake's `config`."""
    if not log.handlers:
        log_to(logging.StreamHandler(), logging.INFO)
    with refusing():
        return settings_from(config, *config_sources(workflow))


def announce_start(settings: Settings, with_conda: bool) -> None:
    """Refuse now what would otherwise fail only after the simulation. Conda brings the jobs an R of their own."""
    runs = [variant.settings for variant in variants(settings)] or [settings]
    for warning in dict.fromkeys(warning for run in runs for warning in run.warnings()):
        log.warning("%s", warning)
    if not with_conda and any(run.output_tables and run.validation_engine == "r" for run in runs):
        with refusing():
            require_r()


def is_new(settings: Settings) -> bool:
    """Whether no run, or sweep, has yet finished in its folder."""
    return not (settings.run_folder / (SUMMARY if settings.sweep else PROVENANCE)).exists()


def import_ahead(settings: Settings) -> None:
    if LAUNCHER and is_new(settings):
        LAUNCHER.start(for_all_jobs=True)


def claim_until_exit(run: Path) -> None:
    """Keeps other runs out of the folder for as long as this process lives."""
    with refusing():
        if lock := claim(run):
            atexit.register(lock.close)


def _show_run(run: Path) -> None:
    if (run / "validation/summary.json").exists():
        print(f"\nThe results are in {run}; open report.html there.")
        *details, verdict, score = closing_lines(read_json(run / "validation/summary.json"))
        if len(details) > _MOST_DETAILS:
            details[_MOST_DETAILS - 1 :] = ["The report has the rest."]
        print(*details, verdict, score, sep="\n")


def finish(settings: Settings, succeeded: bool) -> None:
    """What follows Snakemake's work."""
    run = settings.run_folder
    if not settings.sweep:
        if succeeded:
            _show_run(run)
    elif not succeeded and run.is_dir():
        try:
            _show_sweep(run, compare_after_failure(settings))
        except ValipopError as error:  # Such as the full disk that stopped the sweep.
            print(f"Error: {error}", file=sys.stderr)
    elif (run / SUMMARY).exists():
        _show_sweep(run, read_json(run / SUMMARY)["conclusions"])


def _show_sweep(run: Path, lines: list[str]) -> None:
    print(f"\nThe sweep is in {run}; open {PAGE} or {TABLE} there.", *lines, sep="\n")


def finish_at_exit(settings: Settings, succeeded: bool) -> None:
    """Snakemake has more to say after its hooks, and the outcome belongs on the last lines."""
    # With --directory, it also goes back to the folder that it was started in.
    atexit.register(_finish_in, Path.cwd(), settings, succeeded)


def _finish_in(folder: Path, settings: Settings, succeeded: bool) -> None:
    with chdir(folder):
        finish(settings, succeeded)
