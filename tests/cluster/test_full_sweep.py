"""A search of 3 x 3 factors and 2 seeds, on this machine's cores and on a real one-node Slurm."""

import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from tests.support.paths import require_tool
from tests.support.sweeps import FACTOR_SEARCH, RUN, results_of, rows_of, run_study, state_of

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    done = run_study(folder, sweep=FACTOR_SEARCH)
    assert done.returncode == 0, done.stdout
    assert len(list((folder / RUN).glob("shared/*/log/parse_demography.log"))) == 1 and "(over 2 seeds" in done.stdout
    return folder


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    has_slurm = shutil.which("slurmd", path=f"{os.environ['PATH']}:/usr/sbin")
    require_tool(os.geteuid() or not has_slurm, "Slurm is not installed, or this is not root")
    folder, script = tmp_path_factory.mktemp("slurm"), Path(__file__).with_name("slurm.sh")
    try:
        subprocess.run(["sh", script, "start", folder], check=True)
        yield
    finally:
        subprocess.run(["sh", script, "stop", folder], check=True)


def test_slurm_gives_the_same_bytes(slurm, local, tmp_path):
    folder = tmp_path / "my study"
    options = "--slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 --retries 0"
    done = run_study(folder, "--slurm", "--", *options.split(), sweep=FACTOR_SEARCH)
    assert done.returncode == 0, done.stdout

    names = [row["variant"] for row in rows_of(folder / RUN / "sweep.csv")]
    assert len(names) == 18
    for name in names:
        assert results_of(folder / RUN / "variants" / name) == results_of(local / RUN / "variants" / name), name

    ask = ["squeue", "--noheader", "--states", "all", "--sort", "i", "--format", "%i %T %C cpu %m %l %M %k"]
    jobs = subprocess.check_output(ask, text=True)
    print(jobs)
    assert {line.split()[1] for line in jobs.splitlines()} == {"COMPLETED"}
    rules = Counter(re.findall(r" rule_(\w+?)(?:_wildcards|$)", jobs, re.MULTILINE))
    assert (rules["simulate_preliminary"], rules["simulate_target"], rules["choose_seed"]) == (18, 18, 0)
    assert len(jobs.splitlines()) < 4 * len(names)


def test_locally_a_second_run_does_nothing_and_a_third_seed_adds_nine_variants(local):
    before = state_of(local / RUN)
    assert run_study(local, sweep=FACTOR_SEARCH).returncode == 0 and state_of(local / RUN) == before

    done = run_study(local, sweep=FACTOR_SEARCH | {"seed": [1, 2, 3]})
    assert done.returncode == 0, done.stdout
    changed = {path for path, state in state_of(local / RUN).items() if before.get(path) != state}
    assert sum(path.name == "simulate_preliminary.log" for path in changed) == 9
    others = {str(path).rpartition(f"{RUN}/")[2] for path in changed if "seed=3" not in str(path)}
    assert others == {"sweep.csv", "sweep.html", "sweep.json", "log/compare_variants.log", "log/written.jsonl"}
    assert len(rows_of(local / RUN / "sweep.csv")) == 27
