"""A small run as each release stored it. A later release must open all of it."""

import json
from zipfile import ZipFile

import pandas as pd
import pytest

from tests.support.commands import valipop
from tests.support.frames import frames_of
from tests.support.paths import PROJECT
from valipop_core import ValipopError, open_run

ARCHIVES = {"0.2.0": "format-1.zip", "0.3.0": "release-0.3.0.zip"}


def unpacked(release, folder):
    """The example at size 120, from 1780 to 1885, with its inputs. That of 0.3.0 has censuses and noise."""
    ZipFile(PROJECT / "tests/storage" / ARCHIVES[release]).extractall(folder)
    return folder


@pytest.fixture(scope="module", params=ARCHIVES)
def run(request, tmp_path_factory):
    return unpacked(request.param, tmp_path_factory.mktemp("released"))


def test_it_opens_whole(run):
    opened = open_run(run)
    frames = frames_of(opened)
    assert len(frames["people"]) == opened.summary["people_made"]
    listed = json.loads((run / "links/links.json").read_text())
    assert {task: len(frames[task]) for task in listed["pairs"]} == listed["pairs"]
    assert {kind: len(frames["blind_records", kind]) for kind in listed["records"]} == listed["records"]
    births = frames["records", "birth"]
    assert opened.people.loc[births["ID"].astype(int), "forename"].tolist() == births["child's forname(s)"].tolist()
    assert opened.score("siblings", opened.true_pairs("siblings")).f1 == 1


def test_its_censuses_and_transcribed_records_open(tmp_path):
    opened = open_run(unpacked("0.3.0", tmp_path))
    for year, night in ((1871, "1871-04-02"), (1881, "1881-04-03")):
        assert len(opened.census(year)) == len(opened.kin(night))
        assert list(opened.census(year, transcribed=True)) == list(opened.census(year))
    errors = opened.changes.query("file == 'records/birth_records.csv'").dropna(subset="column")
    written = opened.records("birth", transcribed=True)
    assert len(errors) and set(errors["column"]) <= set(written)
    assert opened.score("siblings", opened.true_pairs("siblings"), by_error=True)["missed"].sum() == 0


@pytest.mark.parametrize("name", ["parishes", "residences"])
def test_it_says_that_it_has_no_places(run, name):
    with pytest.raises(ValipopError, match=f"has no {name}, because an earlier release made it"):
        getattr(open_run(run), name)


def test_it_validates_as_it_did(run, tmp_path):
    done = valipop("validate", run, "--output", tmp_path / "again.csv")
    assert done.returncode == 3, done.stdout  # So small a run is inconclusive.
    again, stored = (pd.read_csv(path) for path in (tmp_path / "again.csv", run / "validation/fidelity.csv"))
    # Only the deaths expected in part of a first year of life depend on the release.
    counted = ["property", "level", "file", "row", "column", "decade", "observed", "outcome"]
    assert again[counted].equals(stored[counted])


def test_it_can_be_archived(run, tmp_path):
    assert valipop("archive", run, tmp_path / "run.zip").returncode == 0
    assert "run/inputs/birth/ratio_birth/all.txt" in ZipFile(tmp_path / "run.zip").namelist()


def test_reproduce_names_the_release_that_made_it_and_how_to_install_that(tmp_path):
    done = valipop("reproduce", unpacked("0.2.0", tmp_path))
    assert done.returncode == 1 and "Result differs: population/people.parquet" in done.stdout
    assert "made by release 0.2.0" in done.stdout and "git worktree add ../valipop-0.2.0 4eac360" in done.stdout
