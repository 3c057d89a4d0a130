"""Starts a run's jobs from one process, so that each library is imported once and not by every job.

Importing pandas, Numba or Matplotlib takes longer than most jobs of a small run do. The launcher imports what a job's
script needs, and then forks. So each job is still a process of its own, with its own memory and exit status.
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
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from setproctitle import setproctitle

from valipop_core.paths import SCRIPTS

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}
_ONE_THREAD["JE_ARROW_MALLOC_CONF"] = "background_thread:false"  # Arrow's allocator.
"""Libraries' threads would not survive a fork."""
_LONGEST_REQUEST = 2 * 4096


class Launcher:
    """Its process ends when this one does."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def run(self, script: str) -> int | None:
        """The script's exit status, or minus the number of the signal that ended it. Several threads may call this.

        None if the launcher is gone or cannot fork safely. The script is then not running, and must be started afresh.
        """
        self.start()
        answer, answerer = socket.socketpair()
        with answer, suppress(OSError):
            with answerer:
                socket.send_fds(self._requests, [os.fsencode(f"{Path.cwd()}\0{script}")], [answerer.fileno()])
            if status := answer.recv(8):
                return int(status)
        return None

    def start(self, for_all_jobs: bool = False) -> None:
        """The first job does this. If all are to come, it can import for them while no job is asked for."""
        with self._lock:
            if self._process is None:
                self._requests, served = socket.socketpair(type=socket.SOCK_SEQPACKET)
                # With -P, a user's file in the working directory cannot stand in for a library.
                command = [sys.executable, "-P", "-m", __name__, str(served.fileno()), str(int(for_all_jobs))]
                with served:
                    self._process = subprocess.Popen(command, pass_fds=[served.fileno()], env=os.environ | _ONE_THREAD)
                atexit.register(self.stop)

    def stop(self) -> None:
        with self._lock:
            if self._process:
                self._requests.close()
                self._process.wait()
                self._process = None


LAUNCHER = Launcher() if sys.platform == "linux" and not os.environ.get("VALIPOP_NO_LAUNCHER") else None
"""This process's. macOS's own libraries do not allow a fork, so there Snakemake starts each job afresh."""


class _Job(NamedTuple):
    process: int
    answerer: int
    """The socket on which its exit status is awaited."""


def _serve(requests: socket.socket, foreseen: list[Path]) -> str:
    """It returns only in a new job's process, with that job's script."""
    running: dict[int, _Job] = {}
    while True:
        ready = select.select([*running, requests.fileno()], [], [], 0 if foreseen else None)[0]
        if not ready:
            _import_for(foreseen.pop(0))
        elif ready[0] in running:
            _report(running.pop(ready[0]))
            os.close(ready[0])
        else:
            script, answerer = _next_request(requests, running.values())
            _import_for(Path(script))
            if _has_threads():
                os.close(answerer)
                continue
            ended, living = os.pipe()  # The first becomes readable when the job, which holds the second, ends.
            process = os.fork()
            if process == 0:  # It keeps its own socket open, so that no second start overtakes it if the launcher dies.
                for descriptor in (requests.detach(), ended, *running, *(job.answerer for job in running.values())):
                    os.close(descriptor)
                return script
            running[ended] = _Job(process, answerer)
            os.close(living)


def _has_threads() -> bool:
    """A lock that another thread holds at a fork would stay held in the job for ever."""
    return len(list(Path("/proc/self/task").iterdir())) > 1


def _next_request(requests: socket.socket, running: Iterable[_Job]) -> tuple[str, int]:
    """It also goes to the job's working directory."""
    request, answerers, *_ = socket.recv_fds(requests, _LONGEST_REQUEST, 1)
    if not request:
        for job in running:
            os.kill(job.process, signal.SIGKILL)
        os._exit(0)  # Snakemake has ended, and taking the libraries apart would only keep the user waiting.
    folder, script = os.fsdecode(request).split("\0")
    os.chdir(folder)
    return script, answerers[0]


def _import_for(script: Path) -> None:
    with suppress(Exception):  # The job will meet the same fault, and report it.
        statements = ast.parse(script.read_bytes()).body
        imports: list[ast.stmt] = [line for line in statements if isinstance(line, ast.Import | ast.ImportFrom)]
        exec(compile(ast.Module(imports, []), script, "exec"), {})
        if "numba" in sys.modules:  # It imports as much again when a kernel is first called.
            import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()  # Or each job's garbage collector would copy all the libraries' objects, by touching them.


def _report(job: _Job) -> None:
    status = os.waitstatus_to_exitcode(os.waitpid(job.process, 0)[1])
    with suppress(BrokenPipeError):
        os.write(job.answerer, str(status).encode())
    os.close(job.answerer)


if __name__ == "__main__":
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the jobs, whose ends are reported.
    gc.disable()
    channel, for_all_jobs = map(int, sys.argv[1:])
    scripts = [SCRIPTS / "parse.py", *sorted(SCRIPTS.glob("*.py"))] if for_all_jobs else []
    sys.argv = [_serve(socket.socket(fileno=channel), scripts)]
    gc.enable()
    signal.signal(signal.SIGINT, on_interrupt)
    setproctitle(f"{sys.executable} {sys.argv[0]}")  # So that `ps` and `top` tell the jobs apart.
    runpy.run_path(sys.argv[0], run_name="__main__")
    # Python's own way out would take the libraries apart, and so copy most of their memory.
    atexit._run_exitfuncs()
    sys.stdout.flush()
    os._exit(0)
