"""Keeps a second run out of a folder that is in use.

The lock is the system's own, so it ends with the last process that holds it, however that process ends.
"""

import fcntl
import os
import re
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from valipop_core.errors import ValipopError

_NAME = ".valipop.lock"
_SECONDS_TO_DIE = 2.0
"""The processes of a run that has just been killed take a moment to go."""


def claim(folder: Path) -> TextIO | None:
    """The folder is this run's for as long as the file is open. None if its file system has no locks."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = (folder / _NAME).open("a+", encoding="utf-8", errors="replace")
    try:
        _take(lock)
    except BlockingIOError:
        with lock:
            lock.seek(0)
            holder = lock.read().strip()
        user = "a stage that outlived its run" if _has_ended(holder) else f"another run{holder and f' ({holder})'}"
        raise ValipopError(f"{folder} is in use by {user}. Wait for it to end, or choose another run_name.") from None
    except OSError:
        lock.close()
        return None
    with suppress(OSError):  # The note is only for the message above, and the disk may be full.
        lock.truncate(0)
        os.write(lock.fileno(), f"process {os.getpid()} on {socket.gethostname()}\n".encode())
    return lock


def join(path: Path) -> TextIO | None:
    """Shares the claim on the run that `path` lies in, so that a stage keeps others out even if its run is killed."""
    for folder in path.absolute().parents:
        with suppress(OSError):
            lock = (folder / _NAME).open(encoding="utf-8")
            fcntl.flock(lock, fcntl.LOCK_SH)
            return lock
    return None


def _has_ended(holder: str) -> bool:
    """Whether the process in the lock's note is known to be gone, which it can be only on this machine."""
    found = re.fullmatch(rf"process (\d{{1,9}}) on {re.escape(socket.gethostname())}", holder)
    try:
        os.kill(int(found[1]) if found else os.getpid(), 0)  # Signal 0 only asks whether it exists.
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def _take(lock: TextIO) -> None:
    deadline = time.monotonic() + _SECONDS_TO_DIE
    while True:
        try:
            # Having it alone shows that nobody else is here. It is then shared, for the run's stages to join.
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)
