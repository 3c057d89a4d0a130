"""What the user is told while a command or a stage works."""

import logging
import time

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


class Progress:
    """Says how far a long stage has got, at most once in a few seconds."""

    def __init__(self, task: str, total: int, seconds: float = 3.0) -> None:
        self._task, self._total, self._seconds = task, total, seconds
        self._shown = time.monotonic()

    def show(self, done: int, detail: str = "") -> None:
        if time.monotonic() - self._shown >= self._seconds:
            self._shown = time.monotonic()
            log.info(
                "%s: %d%%%s", self._task, 100 * done // self._total, detail and f", {detail}", extra={"passing": True}
            )
