import inspect
import subprocess
import sys
import threading
from contextlib import chdir
from pathlib import Path

import pytest
from snakemake import script
from snakemake.api import Workflow  # noqa: F401 (The scheduler cannot be imported first.)
from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.deployment.conda import Env
from snakemake.scheduling.job_scheduler import JobScheduler

from tests.support.commands import call
from valipop_core.pipeline.snakemake_internals import (
    clear_stale_locks,
    complaints_in,
    is_news,
    rule_started_in,
    steps_in,
    work_around_snakemake,
)

SNAKEFILE = """
from valipop_core.pipeline.snakemake_internals import is_dry_run, keep_going
onstart: keep_going(workflow)
rule all:
    input: "out/failed", "out/locks", lambda _: print("dry" if is_dry_run(workflow) else "real") or []
rule fail:
    output: "out/failed"
    priority: 1
    shell: "echo The cause. >&2; false"
rule killed:
    shell: "kill -9 $$"
rule copy_the_locks:
    output: "out/locks"
    shell: "cp -r .snakemake/locks kept; touch {output}"
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where Snakemake has run one job that failed, and then one that did not."""
    folder = tmp_path_factory.mktemp("internals")
    (folder / "Snakefile").write_text(SNAKEFILE)
    done = call("snakemake", "--cores", "1", cwd=folder)
    (folder / "said").write_text(done.stdout)
    return folder


def test_a_snakefile_can_ask_to_keep_going_and_can_tell_a_dry_run(folder):
    assert (folder / "out/locks").exists() and "real" in (folder / "said").read_text().splitlines()
    assert "dry" in call("snakemake", "--dry-run", cwd=folder).stdout.splitlines()


def test_snakemakes_locks_are_found(folder):
    with chdir(folder):
        Path("kept").replace(".snakemake/locks")
        clear_stale_locks(Path("elsewhere"))
        assert list(Path(".snakemake/locks").iterdir())
        clear_stale_locks(Path("out"))
        assert not list(Path(".snakemake/locks").iterdir())


def test_the_jobs_and_the_progress_are_found_in_snakemakes_output(folder):
    lines = (folder / "said").read_text().splitlines(True)
    assert list(filter(None, map(rule_started_in, lines))) == ["fail", "copy_the_locks"]
    assert list(filter(None, map(steps_in, lines))) == [(0, 3), (1, 3)]
    assert steps_in(NOTHING_TO_BE_DONE_MSG) == (0, 0)
    assert any(is_news(text) for text in inspect.getsource(Env.create).split('f"'))


def test_the_cause_of_a_failure_is_all_that_is_left_of_snakemakes_output(folder):
    def complaints(*arguments):
        return complaints_in(call("snakemake", "--cores", "1", *arguments, cwd=folder).stdout.splitlines())

    lines = [line for line in (folder / "said").read_text().splitlines() if line != "real"]
    assert complaints_in(lines) == ["The cause."]
    assert complaints("killed") == ["Error: A job was killed, as happens when the machine runs out of memory."]
    assert complaints("nothing")[-1].startswith("No rule to produce nothing")


def test_a_snakefile_can_tell_where_its_config_came_from_and_whether_conda_is_used(tmp_path):
    (tmp_path / "Snakefile").write_text(
        "from valipop_core.pipeline.snakemake_internals import *\n"
        "before = has_read_a_configfile(workflow)\n"
        'configfile: "own.yaml"\n'
        "files, arguments = config_sources(workflow)\n"
        "print(before, has_read_a_configfile(workflow), *(file.name for file in files), *arguments)\n"
        "print(uses_conda(workflow))\n"
    )
    for name in ("own.yaml", "given.yaml"):
        (tmp_path / name).write_text("a: 1")
    options = "--list-rules", "--sdm", "conda", "--configfile", "given.yaml", "--config", "name=2024_01"
    said = call("snakemake", *options, cwd=tmp_path).stdout
    assert "False True own.yaml given.yaml name=2024_01\nTrue\n" in said


def test_a_job_follows_its_params_wherever_snakemake_is_started(tmp_path):
    (tmp_path / "Snakefile").write_text(
        "from valipop_core.pipeline.snakemake_internals import follow_params_anywhere\n"
        "follow_params_anywhere(Path('../run'))\n"
        "rule:\n  output: '../run/out'\n  log: '../run/log/job.log'\n  params: rate=config['rate']\n"
        "  shell: 'echo {params.rate} > {output}; echo {params.rate} >> ../ran'\n"
    )
    for place, rate in (("a", 1), ("b", 1), ("b", 2), ("a", 1)):
        (tmp_path / place).mkdir(exist_ok=True)
        call("snakemake", "--cores", "1", "-s", "../Snakefile", "--config", f"rate={rate}", cwd=tmp_path / place)
    assert (tmp_path / "ran").read_text().split() == ["1", "2", "1"]


def test_snakemake_still_gives_the_shell_pythons_path_without_quotes():
    source = inspect.getsource(script.PythonScript.execute_script)
    assert "py_exec = sys.executable" in source and '"{py_exec} {fname:q}"' in source


def test_snakemake_still_starts_a_timer_for_every_request():
    """Once this fails, the second workaround can go."""
    probe = """
import threading
from snakemake.api import Workflow
from snakemake.scheduling.job_scheduler import JobScheduler
scheduler = object.__new__(JobScheduler)
scheduler._open_jobs = threading.Semaphore(0)
for _ in range(5):
    scheduler._schedule_reevalutation(0.1)
assert all(scheduler._open_jobs.acquire(timeout=20) for _ in range(5))
"""
    subprocess.run([sys.executable, "-c", probe], check=True)


def test_many_requests_wake_the_scheduler_once_and_a_later_one_wakes_it_again(monkeypatch):
    monkeypatch.setattr(sys, "executable", "python")
    work_around_snakemake()
    scheduler = object.__new__(JobScheduler)
    scheduler._open_jobs = threading.Semaphore(0)
    for requests in (50, 1):
        for _ in range(requests):
            scheduler._schedule_reevalutation(1)
        assert scheduler._open_jobs.acquire(timeout=60)
        assert not scheduler._open_jobs.acquire(timeout=0.2)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Snakemake starts the jobs")
def test_our_scripts_come_from_the_launcher_until_it_dies_and_a_users_own_do_not(tmp_path):
    for name in ("ours", "theirs"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "tell.py").write_text(
            "import psutil; open(snakemake.output[0], 'w').write(str(psutil.Process().parent().cmdline()))"
        )
    tell = (tmp_path / "ours/tell.py").read_text()
    (tmp_path / "ours/kill.py").write_text(
        f"{tell}\nif 'pipeline.launcher' in str(psutil.Process().parent().cmdline()): psutil.Process().parent().kill()"
    )
    (tmp_path / "Snakefile").write_text(
        "from valipop_core.pipeline import snakemake_internals\n"
        "snakemake_internals.SCRIPTS = Path('ours')\n"
        "snakemake_internals.work_around_snakemake()\n"
        "rule:\n  output: 'ours.txt'\n  script: 'ours/tell.py'\n"
        "rule:\n  output: 'theirs.txt'\n  script: 'theirs/tell.py'\n"
        "rule:\n  output: 'measured.txt'\n  benchmark: 'cost'\n  script: 'ours/tell.py'\n"
        "rule:\n  input: 'ours.txt'\n  output: 'afresh.txt'\n  script: 'ours/kill.py'\n"
    )
    outputs = "ours.txt", "theirs.txt", "measured.txt", "afresh.txt"
    call("snakemake", *outputs, "--cores", "1", cwd=tmp_path)
    assert ["pipeline.launcher" in (tmp_path / name).read_text() for name in outputs] == [True, False, False, False]
