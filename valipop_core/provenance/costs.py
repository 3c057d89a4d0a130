"""A job's time and memory, which it writes as the last line of its log."""

import re
import resource
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from valipop_core.log import log


class Cost(NamedTuple):
    cpu: float
    """Seconds of the job's process. They include the imports only if the launcher did not make them."""
    mebibytes: float
    wall: float
    """Seconds without the imports."""


def log_cost(started: float) -> None:
    """`started` is the monotonic clock's time when the job's work began."""
    cost = Cost(time.process_time(), _peak_mebibytes(), time.monotonic() - started)
    log.debug("Cost: %.2f CPU s, peak memory %.0f MiB, %.2f s wall", *cost)


def cost_in(log_file: Path) -> Cost | None:
    """None if the job did not finish."""
    found = re.search(rb"(?m)^Cost: (\S+) CPU s, peak memory (\S+) MiB, (\S+) s wall", log_file.read_bytes())
    return Cost(*map(float, found.groups())) if found else None


def _peak_mebibytes() -> float:
    with suppress(OSError):  # On Linux the portable figure is at least that of the parent process.
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) / 1024
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20
