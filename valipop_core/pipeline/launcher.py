"""Starts a run's jobs from one process, so that each library is imported once and not by every job.

Importing pandas, Numba or Matplotlib takes longer than most jobs of a small run do. The launcher imports what a job's
script needs, and then forks. So each job is still a process of its own, with its own memory and exit status. While
no job is asked for, it imports for those to come.
"""

import ast
import atexit
import gc
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from setproctitle import setproctitle

from valipop_core.places import SCRIPTS

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}
"""Libraries' threads would not survive a fork."""
_LONGEST_PATH = 4096


class Launcher:
    """Its process begins with the first job, and ends when this one does."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def run(self, script: str) -> int:
        """The script's exit status, or minus the number of the signal that ended it. Several threads may call this."""
        with self._lock:
            if self._process is None:
                self._start()
        answer, answerer = socket.socketpair()
        # If the launcher itself is killed, as for want of memory, its jobs count as killed.
        with answer, suppress(OSError):
            with answerer:
                socket.send_fds(self._requests, [os.fsencode(script)], [answerer.fileno()])
            if status := answer.recv(8):
                return int(status)
        self.stop()
        return -signal.SIGKILL

    def _start(self) -> None:
        self._requests, served = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with served:
            # With -P, a user's file in the working directory cannot stand in for a library.
            command = [sys.executable, "-P", "-m", __name__, str(served.fileno())]
            self._process = subprocess.Popen(command, pass_fds=[served.fileno()], env=os.environ | _ONE_THREAD)
        atexit.register(self.stop)

    def stop(self) -> None:
        with self._lock:
            if self._process:
                self._requests.close()
                self._process.wait()
                self._process = None


def _serve(requests: socket.socket) -> str:
    """It returns only in a new job's process, with that job's script."""
    running: dict[int, tuple[int, int]] = {}
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the jobs, whose ends are reported.
    foreseen = sorted(SCRIPTS.glob("*.py"), reverse=True)
    while True:
        events = select.select([*running, requests], [], [], 0 if foreseen else None)[0]
        if not events:
            _import_for(foreseen.pop())
        for ready in events:
            if ready is not requests:
                _report(*running.pop(ready))
                os.close(ready)
                continue
            script, answerers, *_ = socket.recv_fds(requests, _LONGEST_PATH, 1)
            if not script:
                os._exit(0)  # Snakemake has ended, and taking the libraries apart would only keep the user waiting.
            _import_for(Path(os.fsdecode(script)))
            ended, living = os.pipe()  # The first becomes readable when the job, which holds the second, ends.
            if (job := os.fork()) == 0:
                for descriptor in (requests.detach(), *answerers, *(answerer for _, answerer in running.values())):
                    os.close(descriptor)
                signal.signal(signal.SIGINT, on_interrupt)
                return os.fsdecode(script)
            os.close(living)
            running[ended] = job, answerers[0]


def _import_for(script: Path) -> None:
    with suppress(Exception):  # The job will meet the same fault, and report it.
        statements = ast.parse(script.read_bytes()).body
        imports: list[ast.stmt] = [line for line in statements if isinstance(line, ast.Import | ast.ImportFrom)]
        exec(compile(ast.Module(imports, []), script, "exec"), {})
        if "numba" in sys.modules:  # It imports as much again when a kernel is first called.
            import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()  # Or each job's garbage collector would copy all the libraries' objects, by touching them.


def _report(job: int, answerer: int) -> None:
    status = os.waitstatus_to_exitcode(os.waitpid(job, 0)[1])
    with suppress(BrokenPipeError):
        os.write(answerer, str(status).encode())
    os.close(answerer)


if __name__ == "__main__":
    gc.disable()
    sys.argv = [_serve(socket.socket(fileno=int(sys.argv[1])))]
    gc.enable()
    setproctitle(f"{sys.executable} {sys.argv[0]}")  # So that `ps` and `top` tell the jobs apart.
    runpy.run_path(sys.argv[0], run_name="__main__")
