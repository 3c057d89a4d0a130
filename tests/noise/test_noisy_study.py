"""Noise through real Snakemake: what reruns, and what `reproduce` and the archive make of a profile."""

import shutil
import zipfile

import pytest

from tests.support.commands import valipop
from tests.support.paths import EXAMPLE
from tests.support.sweeps import RUN, TINY, planned_jobs, results_of, run_study
from valipop_core import open_run, simulate

KEYS = {"t0_pop_size": 300, "seed": 1, "output_tables": False, "output_links": True, "census_dates": ["1871-04-02"]}
PROFILE = "based_on: light\nsurname: {blank: 0.1}\n"
REPORT = {"summarise", "write_report", "record_provenance", "all"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("noisy")
    (folder / "clerks.yaml").write_text(PROFILE)
    done = run_study(folder, **KEYS, record_noise="clerks.yaml")
    assert done.returncode == 0, done.stdout
    return folder


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study, tmp_path / "moved")


def test_a_bad_profile_stops_a_run_and_a_check_at_once(tmp_path):
    (tmp_path / "clerks.yaml").write_text("surname:\n  blank: 5\n")
    for done in (run_study(tmp_path, record_noise="clerks.yaml"), valipop("check", "config.yaml", cwd=tmp_path)):
        assert done.returncode == 1 and "clerks.yaml, line 2: blank is '5'" in done.stdout.splitlines()[-1]
    assert not list(tmp_path.glob("results/**/*.parquet"))


@pytest.mark.slow
def test_the_stored_run_is_the_one_in_memory(study):
    keys = {key: value for key, value in (TINY | KEYS).items() if key != "var_data_files"}
    stored, made = open_run(study / RUN), simulate(EXAMPLE, **keys, record_noise=study / "clerks.yaml")
    assert stored.changes.astype(str).equals(made.changes.astype(str)) and len(made.changes) > 100
    assert stored.census(1871, transcribed=True).equals(made.census(1871, transcribed=True))
    assert stored.blind_records("birth").equals(made.blind_records("birth"))


@pytest.mark.slow
def test_a_profile_is_followed_by_its_content(copy):
    assert not planned_jobs(copy, **KEYS, record_noise="clerks.yaml")
    (copy / "clerks.yaml").write_text(PROFILE + "# A note.\n")
    assert set(planned_jobs(copy, **KEYS, record_noise="clerks.yaml")) == {"record_provenance", "all"}
    (copy / "clerks.yaml").write_text(PROFILE.replace("0.1", "0.2"))
    assert set(planned_jobs(copy, **KEYS, record_noise="clerks.yaml")) == {"write_transcribed", "write_links"} | REPORT


@pytest.mark.slow
@pytest.mark.parametrize("links", [True, False])
def test_noise_that_is_switched_off_leaves_nothing_behind(study, copy, links):
    assert run_study(copy, **KEYS | {"output_links": links}).returncode == 0
    assert not (copy / RUN / "transcribed").exists() and bool(list((copy / RUN).glob("links/*"))) == links
    assert results_of(copy / RUN / "records") == results_of(study / RUN / "records")
    if links:
        run = open_run(copy / RUN)
        assert sorted(run.blind_records("birth")["child's surname"]) == sorted(run.records("birth")["child's surname"])


@pytest.mark.slow
def test_reproduce_names_a_changed_profile_and_the_archive_has_the_one_that_was_used(copy, tmp_path):
    (copy / "clerks.yaml").write_text("based_on: heavy\n")
    done = valipop("reproduce", RUN, cwd=copy)
    assert done.returncode == 1 and f"Noise profile differs: {copy / 'clerks.yaml'}" in done.stdout
    assert "Result differs: transcribed/changes.parquet" in done.stdout and "differs: records/" not in done.stdout
    assert valipop("archive", RUN, tmp_path / "paper.zip", cwd=copy).returncode == 0
    zipfile.ZipFile(tmp_path / "paper.zip").extractall(tmp_path)
    assert (tmp_path / "paper/noise.yaml").read_text() == PROFILE
    assert "record_noise: noise.yaml" in (tmp_path / "paper/config.yaml").read_text()
    done = valipop("reproduce", "paper", cwd=tmp_path)
    assert done.returncode == 0 and "Noise profile" not in done.stdout, done.stdout


@pytest.mark.slow
def test_a_sweep_over_noise_shares_the_clean_records(study, tmp_path):
    sweep = {"record_noise": ["none", str(study / "clerks.yaml")]}
    jobs = planned_jobs(tmp_path, **KEYS, sweep=sweep)
    assert [jobs[f"write_{name}"] for name in ("records", "transcribed", "links")] == [1, 1, 2]
    done = run_study(tmp_path, **KEYS, sweep=sweep)
    assert done.returncode == 0, done.stdout
    (noisy,) = (tmp_path / RUN).glob("variants/*/transcribed")
    assert results_of(noisy) == results_of(study / RUN / "transcribed")
