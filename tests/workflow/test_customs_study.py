"""Customs through real Snakemake: what reruns, and what the archive keeps."""

import zipfile

import pytest

from tests.support.commands import valipop
from tests.support.frames import assert_simulate_gives_the_same
from tests.support.sweeps import RUN, planned_jobs, run_study

KEYS = {"t0_pop_size": 300, "seed": 1, "output_tables": False, "output_links": True, "census_dates": ["1871-04-02"]}
KEYS |= {"customs": "ways.yaml", "record_noise": "light", "output_record_format": "TD"}
PROFILE = "based_on: british\nvisitors: 0.1\n"


@pytest.mark.slow
def test_a_profile_of_customs_is_followed_by_its_content_and_kept(tmp_path):
    (tmp_path / "ways.yaml").write_text(PROFILE)
    done = run_study(tmp_path, **KEYS)
    assert done.returncode == 0, done.stdout
    assert_simulate_gives_the_same(tmp_path / RUN, tmp_path)

    (tmp_path / "ways.yaml").write_text(PROFILE + "boarders: 0.5\n")
    jobs = set(planned_jobs(tmp_path, **KEYS))
    assert "write_census" in jobs and not any(job.startswith(("annotate", "simulate")) for job in jobs)
    (tmp_path / "ways.yaml").write_text(PROFILE + "middle_names: 0.5\n")
    assert set(planned_jobs(tmp_path, **KEYS)) - jobs >= {"annotate_names"}

    assert valipop("archive", RUN, "paper.zip", cwd=tmp_path).returncode == 0
    archive = zipfile.ZipFile(tmp_path / "paper.zip")
    assert archive.read("paper/customs.yaml").decode() == PROFILE
    assert "customs: customs.yaml" in archive.read("paper/config.yaml").decode()
