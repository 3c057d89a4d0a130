"""A study that `valipop init` wrote: copied, moved, run by either command, and stopped. What the console shows."""

import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import termios
import time
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
import yaml
from platformdirs import user_cache_path

from tests.support.commands import call, valipop
from tests.support.paths import PROJECT
from tests.support.sweeps import json_of

SMALL = {"tS": "1800-01-01", "tE": "1885-01-01", "t0_pop_size": 300, "validation_engine": "builtin"}
EVERYTHING = {"census_dates": ["1871-04-02", "1881-04-03"], "record_noise": "clerks.yaml", "output_links": True}
RUN = "results/example/2024_01"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Run by `valipop run` in its own folder, by a user whose home folder cannot be written."""
    folder = tmp_path_factory.mktemp("studies")
    assert valipop("init", "first", cwd=folder).returncode == 0
    config = folder / "first/config.yaml"
    assert str(folder) not in config.read_text("utf-8")
    keys = yaml.safe_load(config.read_text("utf-8")) | SMALL | EVERYTHING | {"output_graph_format": "GEDCOM"}
    del keys["separation_model"]
    config.write_text(yaml.safe_dump(keys) + "run_name: 2024_01\n", "utf-8")
    (folder / "first/clerks.yaml").write_text("based_on: light\n")
    surnames = min(folder.glob("first/inputs/annotations/surname/*"))
    surnames.write_text(surnames.read_text("utf-8") + "Extra\t0.1\n", "utf-8")
    for library in ("yaml", "pandas"):
        (folder / f"first/{library}.py").write_text("raise SystemExit('This is no library.')")
    (folder / "home").touch()  # Not even root can make a folder in a file.
    kernels = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("valipop")  # They take a minute to compile.
    homeless = {"HOME": folder / "home", "XDG_CACHE_HOME": "", "NUMBA_CACHE_DIR": kernels}
    done = valipop("run", "config.yaml", "--", "--cores", "2", cwd=folder / "first", **homeless)
    assert done.returncode == 0, done.stdout
    for stray in folder.glob("first/*.py"):
        stray.unlink()  # Snakemake itself would import them from beside a study's Snakefile.
    (folder / "said").write_text(done.stdout, "utf-8")
    return (folder / "first").rename(folder / "moved here")


def test_a_run_prints_a_line_a_stage_and_keeps_the_rest_in_a_log(study):
    lines = [line for line in study.with_name("said").read_text("utf-8").splitlines() if not line.startswith("Warning")]
    assert len(lines) == len(set(lines)) <= 40
    assert lines.index("Running parse") < lines.index("Running simulate target") < lines.index("Running write report")
    assert f"The results are in {RUN}; open report.html there." in lines
    assert lines[-2].startswith("Verdict: ") and lines[-1].startswith("Validation score: ")
    log = min(study.glob(".snakemake/log/*.valipop.log"))
    assert "rule simulate_target:" in log.read_text("utf-8")


def test_after_a_move_plain_snakemake_reads_the_config_in_the_same_way_and_has_nothing_to_do(study):
    assert json_of(study / RUN / "validation/summary.json")["settings"]["separation_model"] == "per_birth"
    assert "Nothing to be done" in call("snakemake", "--cores", "2", cwd=study).stdout
    plan = call("snakemake", "--dry-run", "--config", "run_name=2024_02", cwd=study).stdout
    assert "results/example/2024_02/report.html" in plan


def test_from_another_folder_only_the_stages_that_read_an_edited_profile_would_rerun(study, tmp_path):
    def planned():
        options = "--snakefile", study / "Snakefile", "--dry-run", "--config", f"results_save_location={study}/results"
        return set(re.findall(r"(?m)^(?:local)?rule (\w+):", call("snakemake", *options, cwd=tmp_path).stdout))

    # The summary lists the settings, among which the results' place is now spelt otherwise.
    summaries = {"summarise", "write_report", "record_provenance", "study"}
    assert planned() == summaries
    (study / "clerks.yaml").write_text("based_on: heavy\n")
    after_the_edit = planned()
    (study / "clerks.yaml").write_text("based_on: light\n")
    assert after_the_edit == {"write_transcribed", "write_links"} | summaries


def test_an_idle_run_repeats_the_warnings_about_its_inputs(study):
    said = valipop("run", "config.yaml", cwd=study).stdout
    assert "Running" not in said
    assert all(text.count("rescaled to 1") == 1 for text in (said, study.with_name("said").read_text("utf-8")))


def test_plain_snakemake_gives_the_verdict_last_even_from_another_folder(study):
    options = "--snakefile", f"{study.name}/Snakefile", "--directory", study.name, "--forcerun", "record_provenance"
    done = call("snakemake", "--cores", "1", *options, cwd=study.parent)
    assert done.stdout.count("Running") == 1 and done.stdout.splitlines()[-2].startswith("Verdict: "), done.stdout


def test_snakemakes_own_report_has_our_figures_and_page(study, tmp_path):
    done = call("snakemake", "--report", tmp_path / "report.zip", cwd=study)
    assert done.returncode == 0, done.stdout
    with zipfile.ZipFile(tmp_path / "report.zip") as report:
        names = [Path(name).name for name in report.namelist() if "/data/raw/" in name]
    figures = [path.name for path in study.glob(f"{RUN}/figures/[!0-9]*.svg")]
    assert figures and sorted(names) == sorted([*figures, "report.html"])


def test_a_copy_runs_on_its_own_inputs_and_the_cause_of_an_error_comes_last(study, tmp_path):
    for name in ("a", "b"):
        shutil.copytree(study, tmp_path / name, ignore=shutil.ignore_patterns("results", ".snakemake"))
    (tmp_path / "b/inputs/birth/ratio_birth/all.txt").write_text("DATA\n1900\t51\n")
    (tmp_path / "b/inputs/birth/adulterous_birth/all.txt").write_text("YEAR\t1900\nDATA\n0+\tlow\n")
    first = valipop("run", "a/config.yaml", "--verbose", "--", "--until", "choose_seed", cwd=tmp_path)
    assert "rule choose_seed:" in first.stdout and (tmp_path / RUN / "seed.json").exists()

    done = valipop("run", "b/config.yaml", "--", "--cores", "1", cwd=tmp_path)
    lines = done.stdout.splitlines()
    assert done.returncode == 1 and len(lines) <= 10
    assert lines[-2].startswith("Error: birth/adulterous_birth/all.txt, line 3: 'low' is not a number")
    assert lines[-1].startswith("birth/ratio_birth/all.txt, line 2: 51 is not between 0 and 1")
    assert done.stdout.index(f"{RUN} holds the results of a/config.yaml") < done.stdout.index("Running")


def test_a_copy_whose_config_has_the_full_path_of_the_originals_inputs_gets_a_warning(study, tmp_path):
    (tmp_path / "inputs").mkdir()
    keys = SMALL | {"t0": "1860-01-01", "var_data_files": str(study / "inputs")}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(keys), "utf-8")
    said = valipop("run", "config.yaml", "--", "--list-rules", cwd=tmp_path).stdout
    assert f"Warning: config.yaml names the inputs in {study / 'inputs'}, and not those beside it." in said


@contextmanager
def run_in_its_first_stage(study, folder, output):
    """A run that is held still, and all the processes that it has started."""
    (folder / "pauses").mkdir()
    (folder / "pauses/choose_seed").write_text("writing")
    hook = {"PYTHONPATH": f"{PROJECT / 'tests/support/pausing'}{os.pathsep}{PROJECT}", "PAUSES": str(folder / "pauses")}
    command = [sys.executable, "-m", "valipop_core", "run", study / "config.yaml", "--", "--until", "choose_seed"]
    options = {"stdout": output, "stderr": output, "start_new_session": True}
    with subprocess.Popen(command, cwd=folder, env=os.environ | hook, **options) as run:
        try:
            while not (folder / "pauses/choose_seed.paused").exists():
                assert run.poll() is None
                time.sleep(0.05)
            yield run, psutil.Process(run.pid).children(recursive=True)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def assert_all_end(processes):
    """The stage is held for two minutes, so it does not end by itself."""

    def is_running(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 60
    while any(map(is_running, processes)):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert len(processes) >= 2


def test_the_stages_end_with_a_run_that_is_killed(study, tmp_path):
    with run_in_its_first_stage(study, tmp_path, subprocess.DEVNULL) as (run, processes):
        run.kill()
        assert_all_end(processes)


def test_a_snakemake_that_is_killed_is_named_as_the_cause_and_takes_its_stages_along(study, tmp_path):
    with (tmp_path / "said").open("w") as said, run_in_its_first_stage(study, tmp_path, said) as (run, processes):
        psutil.Process(run.pid).children()[0].kill()
        assert run.wait(60) == 137
        assert_all_end(processes)
    assert (tmp_path / "said").read_text().splitlines()[-1].startswith("Error: Snakemake was killed (SIGKILL)")


def test_a_terminal_shows_a_bar_and_after_ctrl_c_one_line(study, tmp_path):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with run_in_its_first_stage(study, tmp_path, terminal) as (run, processes):
        os.killpg(run.pid, signal.SIGINT)
        assert run.wait() == 130
        assert_all_end(processes)
    os.close(terminal)
    shown = b""
    with open(screen, "rb", buffering=0) as file, suppress(OSError):  # noqa: PTH123 (It is no path.)
        while more := file.read(4096):
            shown += more
    assert b"| 0/1 jobs" in shown and b"Running parse" in shown
    left = [line.rpartition("\r")[2] for line in shown.decode().split("\r\n") if not line.startswith("Warning")]
    assert left == ["The run was stopped. Its finished stages are kept, and the same command takes it up.", ""]
