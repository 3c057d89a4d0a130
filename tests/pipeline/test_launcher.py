import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from valipop_core.pipeline.launcher import Launcher

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Snakemake starts the jobs")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a script's text in `tmp_path`, from which it can import."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    launcher = Launcher()

    def run(text):
        script = tmp_path / f"a script {hash(text)}.py"
        script.write_text(text)
        return launcher.run(str(script))

    yield run
    launcher.stop()


def test_a_job_ends_with_its_own_status(run):
    assert run("assert __name__ == '__main__'") == 0
    assert run("raise SystemExit(3)") == 3
    assert run("import no_such_library") == 1
    assert run("import os; os.kill(os.getpid(), 9)") == -signal.SIGKILL


def test_a_library_is_imported_once_and_no_job_sees_anothers_changes_to_it(run, tmp_path):
    (tmp_path / "library.py").write_text("print(file=open('imports', 'a'), flush=True); uses = 0")
    for _ in range(3):
        assert run("import library; library.uses += 1; assert library.uses == 1") == 0
    assert (tmp_path / "imports").read_text() == "\n"


def test_jobs_run_at_once(run):
    """Opening a named pipe waits until its other end is opened."""
    assert run("import os, signal; os.mkfifo('pipe')") == 0
    texts = [f"import signal; signal.alarm(60); open('pipe', '{mode}')" for mode in "rw"]
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(run, texts)) == [0, 0]


def test_a_launcher_that_is_killed_fails_its_job_and_is_replaced(run):
    assert run("import os; os.kill(os.getppid(), 9)") == -signal.SIGKILL
    assert run("") == 0
