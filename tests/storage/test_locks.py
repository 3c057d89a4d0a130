import errno
import fcntl
import os
import socket
import subprocess

import pytest

from valipop_core.errors import ValipopError
from valipop_core.storage import locks


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(locks, "_SECONDS_TO_DIE", 0)


def test_a_folder_is_refused_until_its_run_and_every_stage_have_ended(tmp_path):
    with locks.claim(tmp_path):
        stage = locks.join(tmp_path / "log/stage.log")
        with pytest.raises(ValipopError, match=rf"in use by another run \(process {os.getpid()} on"):
            locks.claim(tmp_path)
    with subprocess.Popen(["true"]) as dead:
        (tmp_path / ".valipop.lock").write_text(f"process {dead.pid} on {socket.gethostname()}\n")
    with stage, pytest.raises(ValipopError, match=r"in use by a stage that outlived its run\. Wait"):
        locks.claim(tmp_path)
    locks.claim(tmp_path).close()


def test_a_file_system_without_locks_is_no_error(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    assert locks.claim(tmp_path) is None and locks.join(tmp_path / "log/stage.log") is None
