import ast
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from valipop_core.paths import SCRIPTS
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


def test_once_the_launcher_is_killed_its_job_ends_and_all_are_left_to_start_afresh(run, tmp_path):
    assert run("import os, time; os.kill(os.getppid(), 9); time.sleep(0.5); open('ended', 'w')") is None
    assert (tmp_path / "ended").exists() and run("") is None


def test_nothing_is_forked_beside_a_thread(run, tmp_path):
    (tmp_path / "busy.py").write_text("import threading; threading.Thread(target=threading.Event().wait).start()")
    assert run("import busy") is None


def test_the_libraries_of_our_jobs_start_no_thread(run):
    lines = (line for script in SCRIPTS.glob("*.py") for line in ast.parse(script.read_bytes()).body)
    assert run("\n".join(ast.unparse(line) for line in lines if isinstance(line, ast.Import | ast.ImportFrom))) == 0


def test_the_switch_turns_it_off():
    ask = [sys.executable, "-c", "from valipop_core.pipeline.launcher import LAUNCHER; print(LAUNCHER)"]
    assert subprocess.check_output(ask, env=os.environ | {"VALIPOP_NO_LAUNCHER": "1"}, text=True) == "None\n"
