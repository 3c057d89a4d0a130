"""A small run as each released format version stored it. A later release must open all of it."""

import json
from zipfile import ZipFile

import pandas as pd
import pytest

from tests.support.commands import valipop
from tests.support.frames import frames_of
from tests.support.paths import PROJECT
from valipop_core import open_run


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The example at size 120, from 1780 to 1885, made by release 0.2.0. Its inputs lie within it."""
    folder = tmp_path_factory.mktemp("released")
    ZipFile(PROJECT / "tests/storage/format-1.zip").extractall(folder)
    return folder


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


def test_reproduce_names_the_release_that_made_it_and_how_to_install_that(run):
    done = valipop("reproduce", run)
    assert done.returncode == 1 and "Result differs: population/people.parquet" in done.stdout
    assert "made by release 0.2.0" in done.stdout and "git worktree add ../valipop-0.2.0 4eac360" in done.stdout
