"""Which outputs stay once they are switched off. tests/workflow/ has the same through Snakemake."""

import json
from functools import partial

import pytest

from valipop_core.log import log
from valipop_core.pipeline.written import note_written, remove_outdated, start_list
from valipop_core.provenance.hashes import files_among, hash_of
from valipop_core.storage import files

PEOPLE, NAMES, TABLE = "population/people.parquet", "annotations/names.parquet", "tables/death-CT.csv"
BIRTHS, CENSUS, GRAPH = "records/birth_records.csv", "census/1881.csv", "graphs/graph.ged"
LINKS = {"links/census_1881_records.csv", "links/links.json"}
NOISE = {"transcribed/census/1881.csv", "transcribed/changes.parquet"}
ALWAYS = {PEOPLE, NAMES}
# Jobs run at once, so tables may come before the annotations, and links before their records.
CLEAN = [PEOPLE, TABLE, NAMES, *sorted(LINKS), BIRTHS, CENSUS, GRAPH]


class Folder:
    def __init__(self, path):
        self.path = path

    def jobs_write(self, *names, text="first"):
        start_list(self.path)
        for name in names:
            files.write_text(text, self.path / name)

    def finish(self, switched_on):
        """The files that are left."""
        remove_outdated(self.path, [self.path / name for name in switched_on])
        return {name for name in files_among([self.path], self.path) if not name.startswith(("log/", "provenance"))}


@pytest.fixture(params=["main", "census", "records", "annotations", "transcribed", "links"])
def run(request, tmp_path, monkeypatch):
    """Its name, and that of the folder above it, must not matter."""
    path = tmp_path / request.param / request.param
    monkeypatch.setattr(files, "WITNESSES", [partial(note_written, path)])
    run = Folder(path)
    run.jobs_write(*CLEAN)
    return run


@pytest.mark.parametrize(
    ("changed", "gone"),
    [(None, set()), (PEOPLE, set(CLEAN) - ALWAYS), (NAMES, {BIRTHS, CENSUS, GRAPH, *LINKS}), (BIRTHS, LINKS)],
)
def test_an_output_stays_until_what_it_describes_changes(run, changed, gone):
    assert run.finish(CLEAN) == set(CLEAN)
    run.jobs_write(PEOPLE, NAMES)  # The same bytes again.
    again = {changed} if changed else set()
    run.jobs_write(*again, text="second")
    assert run.finish(ALWAYS | again) == set(CLEAN) - gone


def test_the_links_of_a_census_that_is_taken_away_go_and_the_census_stays(run):
    run.finish(CLEAN)
    run.jobs_write("links/links.json", text="second")
    assert run.finish({*ALWAYS, "links/links.json"}) == set(CLEAN) - {"links/census_1881_records.csv"}


def test_noise_that_is_switched_on_or_off_takes_the_old_links_with_it(run):
    run.finish(CLEAN)
    run.jobs_write(*NOISE)
    assert run.finish(ALWAYS | NOISE) == set(CLEAN) - LINKS | NOISE
    run.jobs_write(*LINKS, text="noisy")
    assert run.finish(ALWAYS | NOISE | LINKS) == set(CLEAN) | NOISE
    assert run.finish(ALWAYS) == set(CLEAN) - LINKS and not (run.path / "transcribed").exists()


def test_what_a_killed_run_wrote_goes_too(run):
    with (run.path / "log/written.jsonl").open("a") as written:
        written.write('\n{"format_version": 1, "fi')
    run.jobs_write(PEOPLE, NAMES, text="second")
    assert run.finish(ALWAYS) == ALWAYS


def test_a_users_own_files_and_edits_are_kept_with_a_warning(run, monkeypatch):
    warned, theirs = [], {BIRTHS, "records/death_records.csv", "census/1891.csv"}
    monkeypatch.setattr(log, "warning", lambda _, path: warned.append(path))
    for name in theirs:
        (run.path / name).write_text("mine!")
    run.finish(CLEAN)  # A run that passes over the edit does not make it the run's.
    run.jobs_write(PEOPLE, NAMES, text="second")
    assert run.finish(ALWAYS) == ALWAYS | theirs and set(warned) == {run.path / name for name in theirs}


def test_in_a_folder_of_an_earlier_release_the_provenance_says_what_was_written(run):
    results = {name: hash_of(run.path / name) for name in sorted(CLEAN)}
    (run.path / "provenance.json").write_text(json.dumps({"format_version": 1, "results": results}))
    (run.path / "log/written.jsonl").unlink()
    (run.path / GRAPH).write_text("mine")
    run.jobs_write(PEOPLE, NAMES)
    assert run.finish(ALWAYS) == set(CLEAN)
    run.jobs_write(PEOPLE, NAMES, text="second")
    assert run.finish(ALWAYS) == ALWAYS | {GRAPH}
