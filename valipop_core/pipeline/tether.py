"""Runs Snakemake so that it ends, with its jobs, when the command that started it ends, even by `kill -9`.

The command holds one end of a pipe. The system closes that end however the command ends, and Snakemake's process
watches the other.
"""

import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

import psutil

from valipop_core.pipeline.collector import spare_the_collector
from valipop_core.pipeline.launcher import LAUNCHER

_SECONDS_TO_TIDY = 10
"""For Snakemake to cancel a cluster's jobs and to remove its locks."""


class Stopped(KeyboardInterrupt):
    """The user stopped the run, by Ctrl-C or another signal."""

    def __init__(self, signal_number: int) -> None:
        self.status = 128 + signal_number


def run_snakemake(
    arguments: list[str], lock: TextIO | None, reader: Callable[[str], None] | None, is_new: bool = False
) -> int:
    """Snakemake's exit status. Each line of its messages goes to `reader`, or else straight to the terminal.

    `is_new` says that the run has all its jobs before it.
    """
    watched, held = os.pipe()
    with (
        open(held, "wb") as tether,  # noqa: PTH123 (It is no path.)
        _noting_signals(then=tether.close) as signals,
        subprocess.Popen(
            [sys.executable, "-m", __name__, str(watched), str(int(is_new)), "snakemake", *arguments],
            stderr=subprocess.PIPE if reader else None,
            encoding="utf-8",
            errors="replace",
            # With the safe path, a user's file in the working directory cannot stand in for a library.
            env=os.environ | {"PYTHONUTF8": "1", "PYTHONSAFEPATH": "1"},
            pass_fds=[watched, *([lock.fileno()] if lock else [])],  # The claim must last as long as Snakemake does.
        ) as process,
    ):
        os.close(watched)
        try:
            while reader and process.stderr and (line := process.stderr.readline()):
                reader(line)
            status = process.wait()
        finally:
            tether.close()
    if signals:
        raise Stopped(signals[0])
    return status if status >= 0 else 128 - status


@contextmanager
def _noting_signals(then: Callable[[], None]) -> Iterator[list[int]]:
    received: list[int] = []

    def note(number: int, _: object) -> None:
        received.append(number)
        then()

    usual = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _end_when_closed(watched: int) -> None:
    os.read(watched, 1)
    # Nobody may be reading any more, and Snakemake would fail at its first message without tidying up.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    # Snakemake waits for the jobs on this machine. They write each file whole or not at all, so killing them is safe.
    jobs = psutil.Process().children(recursive=True)
    os.kill(os.getpid(), signal.SIGUSR1)
    _kill(jobs)
    time.sleep(_SECONDS_TO_TIDY)
    _kill([*psutil.Process().children(recursive=True), psutil.Process()])


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    # Ctrl-C reaches every process, and each would answer with a traceback. Only the pipe is to stop them.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGUSR1, signal.default_int_handler)
    threading.Thread(target=_end_when_closed, args=[int(sys.argv.pop(1))], daemon=True).start()
    if int(sys.argv.pop(1)) and LAUNCHER:  # It then imports the jobs' libraries while Snakemake imports its own.
        LAUNCHER.start(for_all_jobs=True)
    spare_the_collector()
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
