"""Noise as users meet it: in the censuses, the links and the scores of a run."""

import runpy

import pandas as pd
import pytest

from tests.noise.pairs import POINTS_ALLOWED, after_calibration, figures, iowa_halves, rough_pairs
from tests.support.paths import PROJECT, needs_shared
from tests.support.runs import simulated
from valipop_core import ValipopError
from valipop_core.linkage.tasks import all_tasks
from valipop_core.noise.changes import undo_changes
from valipop_core.storage.csv_writer import csv_bytes
from valipop_core.validation.realism.errors import HEAPING

TASKS = all_tasks([1871, 1881])


@pytest.fixture(scope="module")
def clean():
    return simulated(t0_pop_size=1000)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    profile = tmp_path_factory.mktemp("noise") / "profile.yaml"
    profile.write_text("based_on: heavy\nrecord: {lost: 0.1, duplicate: 0.1}\ncensus/age: {blank: 0.05}\n")
    return simulated(t0_pop_size=1000, record_noise=profile)


def rows(frame):
    return frame.astype(object).fillna("").to_numpy().tolist()


def test_the_clean_files_stay_clean_and_undoing_a_census_gives_it(run, clean):
    assert run.records("death").equals(clean.records("death")) and run.census(1881).equals(clean.census(1881))
    tables, changes = run.stages.transcript()
    noisy, true = (b"".join(csv_bytes(table)).decode() for table in (tables["census/1881"], run.stages.census(1881)))
    assert noisy != true and undo_changes(noisy, changes.table(), "census/1881.csv") == true


def test_without_noise_there_is_no_transcript(clean):
    assert clean.changes.empty and "transcribed_row" not in clean.roles
    with pytest.raises(ValipopError, match="Run it with a record_noise"):
        clean.records("birth", transcribed=True)
    true = clean.true_pairs("siblings")
    assert rows(clean.score("siblings", true[3:], by_error=True).reset_index()) == [
        ["none", "none", len(true), 3, 1 - 3 / len(true)]
    ]


def test_a_household_spells_its_surname_address_and_parish_one_way(run):
    both = run.census(1881).merge(run.census(1881, transcribed=True), on=["household_id", "person_id"])
    for column in ("surname", "address", "parish"):
        true, written = both[f"{column}_x"], both[f"{column}_y"].fillna("")
        assert (written.groupby([both["household_id"], true]).nunique() == 1).all() and (true != written).any()


@pytest.mark.parametrize("kind", ["birth", "death", "marriage", "census_1881"])
def test_the_blind_records_are_the_transcribed_ones(run, kind):
    transcribed = run.census(1881, transcribed=True) if kind == "census_1881" else run.records(kind, transcribed=True)
    blind, places = run.blind_records(kind), run.roles[run.roles["record_type"] == kind].drop_duplicates("record_id")
    assert list(blind["record_id"]) == list(places["record_id"]) and (blind["record_id"].diff()[1:] == 1).all()
    assert sorted(places["transcribed_row"]) == list(range(len(transcribed)))
    columns = blind.columns.drop(["record_id", "illegit"], errors="ignore")
    assert rows(blind[columns]) == rows(transcribed.iloc[places["transcribed_row"]][columns])


def test_the_order_of_a_blind_census_does_not_give_away_the_true_addresses(run):
    households = run.blind_records("census_1881")["household_id"]
    # In a random order, a line follows one of its own household as often as two lines drawn at random share one.
    sizes = households.value_counts()
    expected = (sizes * (sizes - 1)).sum() / len(households)
    assert (households == households.shift()).sum() <= expected + 5 * expected**0.5


@pytest.mark.parametrize("kind", ["birth", "census_1881"])
def test_a_duplicate_does_not_lie_beside_its_first_entry(run, kind):
    ids = run.roles[run.roles["record_type"] == kind].drop_duplicates("record_id")["id"]
    # In a random order, a pair of n records is side by side with the chance 2/n, so 0.2 are expected in all.
    assert ids.duplicated().sum() > 50 and (ids.diff() == 0).sum() <= 3


@pytest.mark.parametrize("task", TASKS)
def test_a_lost_record_has_no_pair_and_a_duplicate_has_its_own(run, clean, task):
    records = run.roles.drop_duplicates("record_id")
    expected = clean.true_pairs(task)[["left_id", "right_id"]]
    for side, kind in zip(("left", "right"), TASKS[task], strict=True):
        written = records.loc[records["record_type"] == kind, ["id", "record_id"]]
        expected = expected.merge(written.set_axis([f"{side}_id", side], axis=1))
    assert sorted(map(sorted, rows(expected[["left", "right"]]))) == rows(run.true_pairs(task)[["left", "right"]])
    assert 0 < len(expected[["left_id", "right_id"]].drop_duplicates()) < len(clean.true_pairs(task))
    assert run.score(task, expected[["right", "left"]]).f1 == 1


def test_a_score_is_split_by_the_errors_of_the_missed_pairs(run):
    true = run.true_pairs("census_1871_1881")
    ages = pd.concat(run.blind_records(f"census_{year}") for year in (1871, 1881)).set_index("record_id")["age"]
    blank = ages[true["left"]].isna().to_numpy() | ages[true["right"]].isna().to_numpy()
    split = run.score("census_1871_1881", true.loc[~blank, ["right", "left"]].to_numpy().tolist(), by_error=True)
    assert split.index[0] == ("age", "blank") and list(split.iloc[0]) == [blank.sum(), blank.sum(), 0]
    assert split.loc[("none", "none"), "recall"] == 1 and 0 < split.loc[("surname", "spelling"), "recall"] < 1


def test_a_column_that_the_run_lacks_is_warned_of(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("valipop_core.log.log.handlers", [caplog.handler])
    (tmp_path / "p.yaml").write_text("columns:\n  agey: {blank: 1}\n  census/birthplace: {blank: 1}\n")
    run = simulated(t0_pop_size=1000, record_noise=tmp_path / "p.yaml")
    assert (
        set(run.changes["column"]) == {"birthplace"} and run.census(1871, transcribed=True)["birthplace"].isna().all()
    )
    assert "column 'agey', which this run's files do not have" in caplog.text and "birthplace" not in caplog.text


def test_historical_heaps_ages_like_a_real_census():
    run = simulated(record_noise="historical")
    # With some 10,000 adults, chance moves the index by 2.
    assert HEAPING.of(run.census(1881)) < 110 <= HEAPING.of(run.census(1881, transcribed=True)) <= 130


@pytest.mark.parametrize(
    "halves",
    [pytest.param(iowa_halves, marks=needs_shared), lambda: (rough_pairs(5000, 1), rough_pairs(5000, 2))],
    ids=["Iowa", "rough"],
)
def test_after_calibration_two_censuses_disagree_as_unseen_pairs_do(tmp_path, halves):
    seen, unseen = halves()
    ours = figures(after_calibration(seen, tmp_path))
    for (field, figure), real in figures(unseen).items():
        assert ours[field, figure] == pytest.approx(real, abs=POINTS_ALLOWED[figure]), (field, figure)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "task", "years"),
    [
        ("link_births_to_deaths", "birth_death", ()),
        ("link_siblings", "siblings", ()),
        ("link_censuses", "census_1871_1881", (1871, 1881)),
    ],
)
def test_the_splink_examples_find_most_pairs_in_noisy_records(run, name, task, years):
    example = runpy.run_path(PROJECT / f"examples/{name}.py")
    assert run.score(task, example["link"](*example["records"](run, *years))).f1 > 0.5
