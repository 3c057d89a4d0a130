"""Every use of what Snakemake does not document. Each has a test that fails when a new Snakemake changes it."""

import os
import re
import shlex
import sys
import time
from base64 import urlsafe_b64encode
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

SNAKEMAKE = Path(".snakemake")
"""Where Snakemake keeps what it knows of the runs that were started in the working directory."""

_CHATTER = re.compile(
    r"$|Config file |Assuming |Building DAG|Using shell|Provided |Rules claiming|Conda env|Job stats|job +count"
    r"|-+ +-+$|\w+ +\d+$|Select jobs|Execute \d|Finished job|\d+ of \d+ steps|\[\w{3} \w{3} |Complete log|Elapsed time"
)


def is_chatter(line: str) -> bool:
    """Whether a line of Snakemake's output is only about scheduling."""
    return bool(_CHATTER.match(line))


def has_record_of(output: Path) -> bool:
    """Whether Snakemake, started here, knows what this file was made from."""
    record = SNAKEMAKE / "metadata" / urlsafe_b64encode(os.fsencode(output)).decode()
    return os.path.exists(record)  # noqa: PTH110 (The name may be too long.)


def clear_stale_locks(run: Path) -> None:
    """Plain Snakemake claims the folder too, so with the claim in hand any lock of its own there is a dead run's."""
    for path in SNAKEMAKE.glob("locks/*.lock"):
        with suppress(OSError):
            if any(Path(os.fsdecode(line)).is_relative_to(run) for line in path.read_bytes().splitlines()):
                path.unlink()


def keep_going(workflow: Any) -> None:
    """As --keep-going, from a Snakefile's `onstart`."""
    workflow.scheduler.keepgoing = True


def is_dry_run(workflow: Any) -> bool:
    """It is known once the jobs are planned, and not yet while the Snakefile is read."""
    return bool(workflow.dryrun)


@cache
def work_around_snakemake() -> None:
    """Mends, in Snakemake's own process, two of its faults that no option avoids."""
    _make_python_callable()
    _keep_one_timer()


def _make_python_callable() -> None:
    """Snakemake gives the shell Python's path without quotes, so one with a space must be found on PATH instead."""
    if shlex.quote(sys.executable) != sys.executable:
        python = Path(sys.executable)
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", os.defpath)])
        sys.executable = python.name


def _keep_one_timer() -> None:
    """While jobs wait, each one that ends starts a timer that renews itself, so a sweep's scheduler takes a core."""
    scheduler: Any = getattr(sys.modules.get("snakemake.scheduling.job_scheduler"), "JobScheduler", None)
    start_timer = getattr(scheduler, "_schedule_reevalutation", None)
    if start_timer is None:
        return

    def unless_one_is_running(self: Any, delay: float) -> None:
        if time.monotonic() >= getattr(self, "_timer_ends", 0):
            self._timer_ends = time.monotonic() + delay
            start_timer(self, delay)

    scheduler._schedule_reevalutation = unless_one_is_running
