"""Two faults of Snakemake 9.27 that no option avoids. The Snakefile mends them in Snakemake's own process."""

import os
import shlex
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any


@cache
def work_around_snakemake() -> None:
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
