"""What surrounds the work of every stage: its log, its progress, its cost and its errors."""

import atexit
import gc
import logging
import re
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import NamedTuple

from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.locks import join

log = logging.getLogger("valipop")


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = {logging.WARNING: "Warning: ", logging.ERROR: "Error: "}.get(record.levelno, "")
        return prefix + super().format(record)


def log_to(handler: logging.Handler, level: int) -> None:
    handler.setLevel(level)
    handler.setFormatter(_Formatter())
    log.addHandler(handler)
    log.setLevel(logging.DEBUG)
    log.propagate = False


@contextmanager
def stage(log_file: PathLike) -> Iterator[None]:
    """Log to the terminal and to the stage's file, and end a user's error without a traceback."""
    # Collecting the imported libraries' objects, above all at exit, would cost a small job a quarter of its time.
    gc.freeze()
    atexit.register(gc.freeze)
    started = time.monotonic()
    _spare_arrow_from_pandas()
    log_to(logging.StreamHandler(), logging.INFO)
    logging.raiseExceptions = False  # A full disk is reported once, and not for each line of the log.
    name = Path(log_file).stem.replace("_", " ")
    try:
        Path(log_file).parent.mkdir(parents=True, exist_ok=True)
        log_to(logging.FileHandler(log_file, "w", encoding="utf-8", errors="backslashreplace"), logging.DEBUG)
        with join(Path(log_file)) or nullcontext():
            log.info("Running %s", name)
            yield
    except ValipopError as error:
        log.error("%s", error)
        sys.exit(1)
    except OSError as error:
        log.debug("The system refused.", exc_info=True)
        log.error("%s stopped: %s. Once that is mended, the same command finishes the run.", name, error)
        sys.exit(1)
    except MemoryError:
        log.debug("Out of memory.", exc_info=True)
        log.error("%s ran out of memory. Lower t0_pop_size, or run the same command with more memory.", name)
        sys.exit(1)
    except Exception:
        log.debug("The stage crashed.", exc_info=True)
        raise
    cost = time.process_time(), _peak_mebibytes(), time.monotonic() - started
    log.debug("Cost: %.2f CPU s, peak memory %.0f MiB, %.2f s wall", *cost)


class Cost(NamedTuple):
    cpu: float
    """Seconds of the whole process, imports included."""
    mebibytes: float
    wall: float
    """Seconds without the imports."""


def cost_in(log_file: Path) -> Cost | None:
    """None if the job did not finish."""
    found = re.search(rb"(?m)^Cost: (\S+) CPU s, peak memory (\S+) MiB, (\S+) s wall", log_file.read_bytes())
    return Cost(*map(float, found.groups())) if found else None


class _WithoutPandas:
    @staticmethod
    def find_spec(name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def _spare_arrow_from_pandas() -> None:
    """Arrow imports pandas just to ask whether its first array is a Series, which doubles a small job's cost.

    Arrow then takes a Series for a plain list, so a script that needs pandas imports it before its stage starts.
    """
    if "pyarrow" in sys.modules and "pandas" not in sys.modules:
        sys.meta_path.insert(0, _WithoutPandas)
        try:
            sys.modules["pyarrow"].array([0])
        finally:
            sys.meta_path.remove(_WithoutPandas)


def _peak_mebibytes() -> float:
    with suppress(OSError):  # On Linux the portable figure is at least that of the parent process.
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) / 1024
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20


class Progress:
    """Says how far a long stage has got, at most once in a few seconds."""

    def __init__(self, task: str, total: int, seconds: float = 3.0) -> None:
        self._task, self._total, self._seconds = task, total, seconds
        self._shown = time.monotonic()

    def show(self, done: int, detail: str = "") -> None:
        if time.monotonic() - self._shown >= self._seconds:
            self._shown = time.monotonic()
            log.info("%s: %d%%%s", self._task, 100 * done // self._total, detail and f", {detail}")
