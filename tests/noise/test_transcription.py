import csv
import io
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import stats

from tests.support.registers import annotated
from valipop_core.noise.ages import BY_DECADE_OF_AGE, stated_ages
from valipop_core.noise.carelessness import Care
from valipop_core.noise.changes import undo_changes
from valipop_core.noise.draws import NO_ERROR, lottery
from valipop_core.noise.kinds import ERRORS, FIELDS_OF
from valipop_core.noise.profile import Profile
from valipop_core.noise.profile_files import built_in
from valipop_core.noise.transcription import transcribe
from valipop_core.records import subjects
from valipop_core.records.kinds import RECORD_KINDS, Kind
from valipop_core.records.vital import FORMATS, records
from valipop_core.storage.csv_writer import csv_bytes

EVERY_ERROR = Profile({field: dict.fromkeys(errors, 0.04) for field, errors in ERRORS.items()})
CHANCE = 1e-4


def text_of(table):
    return b"".join(csv_bytes(table)).decode()


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def copy(profile, name="TD", register=None):
    """The clean and the noisy text of each file, and the changes."""
    settings, usual = annotated(t0_pop_size=1000)
    register, settings = register or usual, settings.model_copy(update={"output_record_format": name})
    clean, (noisy, log) = records(register, settings), transcribe(register, settings, [], profile)
    files = {k: (text_of(clean[f"{k}_records"]), text_of(noisy[f"records/{k}_records"])) for k in RECORD_KINDS}
    return files, log.table()


@cache
def with_every_error(name):
    return copy(EVERY_ERROR, name)


def assert_rate(hits, trials, rate):
    assert stats.binomtest(int(hits), int(trials), rate).pvalue > CHANCE, (hits, trials, rate)


@pytest.mark.parametrize("name", FORMATS)
def test_undoing_the_log_gives_the_clean_files(name):
    files, changes = with_every_error(name)
    for kind, (clean, noisy) in files.items():
        assert noisy != clean and undo_changes(noisy, changes, f"records/{kind}_records.csv") == clean


@pytest.mark.parametrize("name", FORMATS)
def test_the_log_quotes_both_files_and_only_columns_of_a_fitting_kind_change(name):
    files, changes = with_every_error(name)[0], with_every_error(name)[1].to_pylist()
    for kind, texts in files.items():
        (headings, *clean), (same, *noisy) = (csv.reader(io.StringIO(text)) for text in texts)
        kinds = {column.heading: column.kind for column in FORMATS[name][kind]}
        logged = [c for c in changes if c["file"] == f"records/{kind}_records.csv" and c["column"]]
        for change in logged:
            place = headings.index(change["column"])
            assert change["clean"] == clean[change["record"]][place] != noisy[change["row"]][place] == change["written"]
            assert change["field"] in FIELDS_OF[kinds[change["column"]]]
        filled = {heading for place, heading in enumerate(headings) if sum(row[place] > "0" for row in clean) > 200}
        assert {c["column"] for c in logged} >= {heading for heading in filled if kinds[heading] in FIELDS_OF}
        assert same == headings and Kind.ID not in FIELDS_OF


def test_every_error_happens_and_at_its_rate():
    files, changes = with_every_error("TD")
    changes = changes.to_pandas()
    due = {(field, error) for field in ERRORS.keys() - {"middle_name"} for error in ERRORS[field]}
    assert set(zip(changes["field"], changes["error"], strict=True)) == due
    births = changes[changes["file"] == "records/birth_records.csv"]
    clean, noisy = map(frame, files["birth"])
    for error in ERRORS["record"]:
        assert_rate((births["error"] == error).sum(), len(clean), 0.04)
    for column, field in (("child's forname(s)", "forename"), ("child's surname", "surname")):
        for error in ERRORS[field]:
            assert_rate(((births["column"] == column) & (births["error"] == error)).sum(), len(noisy), 0.04)


def test_a_duplicate_has_the_same_ids_and_errors_of_its_own():
    births = frame(with_every_error("TD")[0]["birth"][1])
    twice = births[births.duplicated("ID", keep=False)].groupby("ID").nunique()
    assert (twice["MOTHER_IDENTITY"] == 1).all()
    # The two differ if just one errs, and may if both do.
    erring, differing = sum(EVERY_ERROR.rates("surname").values()), (twice["child's surname"] == 2).sum()
    assert stats.binom.ppf(CHANCE, len(twice), 2 * erring * (1 - erring)) <= differing
    assert differing <= stats.binom.isf(CHANCE, len(twice), 1 - (1 - erring) ** 2)


def test_a_record_writes_its_own_surname_and_each_date_and_age_one_way():
    files, _ = copy(EVERY_ERROR.under(Profile({"record": {"lost": 0, "duplicate": 0}})), "EG_SKYE")
    clean, noisy = map(frame, files["birth"])
    shared = clean["child's surname"] == clean["father's surname"]
    assert (noisy["child's surname"] == noisy["father's surname"])[shared].all() and shared.any()
    deaths = frame(files["death"][1]).query("day != ''")
    assert deaths["agey"].equals(deaths["age at death"])
    in_parts = pd.to_datetime(deaths["day"] + deaths["month"].str.title() + deaths["year"], format="%d%B%Y")
    assert (in_parts == pd.to_datetime(deaths["death date"])).all()


def test_wrong_dates_are_in_the_calendar_and_swapped_ones_are_swapped():
    changes = with_every_error("VIS_PROCESSING")[1].to_pandas().query("field == 'date' and written != ''")
    changes = changes.drop_duplicates(["file", "row", "column"], keep=False)
    clean, written = (pd.to_datetime(changes[side], format="%d.%B.%Y").dt for side in ("clean", "written"))
    differs = np.column_stack([clean.day != written.day, clean.month != written.month, clean.year != written.year])
    parts = {"wrong_day": (1, 0, 0), "wrong_month": (0, 1, 0), "wrong_year": (0, 0, 1), "swapped": (1, 1, 0)}
    assert (differs == np.array([parts[error] for error in changes["error"]])).all()
    assert (clean.day == written.month)[changes["error"] == "swapped"].all()


@pytest.mark.parametrize(("field", "error"), [("surname", "misreading"), ("forename", "blank"), ("age", "heaping")])
def test_raising_one_rate_leaves_the_other_errors_as_they_were(field, error):
    # The most careless records have no room for more errors, so there one takes another's place.
    usual = replace(built_in("historical"), clustering={})
    before, after = (
        set(copy(profile)[1].to_pandas().fillna({"row": -1}).astype(str).itertuples(index=False))
        for profile in (usual, usual.under(Profile({field: {error: 0.15}})))
    )
    # A full name is one cell, whose written value has the errors of both its parts.
    before, after = (
        {c._replace(written="") if c.column == "name of spouse" else c for c in x} for x in (before, after)
    )
    assert before < after and {(change.field, change.error) for change in after - before} == {(field, error)}


def test_a_rate_may_outgrow_its_lane_without_moving_the_others():
    before, after = lottery((0.1, 0.2, 0.05)), lottery((0.1, 0.85, 0.05))
    assert (after == before)[before != NO_ERROR].all()
    assert np.bincount(after + 1) / len(after) == pytest.approx([0, 0.1, 0.85, 0.05], abs=1e-4)


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    whole = with_every_error("EG_SKYE")[0]
    monkeypatch.setattr(subjects, "_BATCH_ROWS", 701)
    assert copy(EVERY_ERROR, "EG_SKYE")[0] == whole


def test_a_rate_for_one_column_touches_no_other():
    changes = copy(Profile(columns={"death/address": {"blank": 1}, "birth month": {"wrong_month": 0.5}}))[1].to_pandas()
    found = set(zip(changes["file"], changes["column"], strict=True))
    assert found == {("records/death_records.csv", "address"), ("records/birth_records.csv", "birth month")}


def test_ages_err_more_with_age_and_in_both_directions():
    draws = np.random.default_rng(1).integers(2**64, size=20_000, dtype=np.uint64)
    rates = dict.fromkeys(ERRORS["age"], 0) | {"off_by_one": 0.1, "off_by_many": 0.1}
    for age in (4, 35, 90):
        stated, _ = stated_ages(
            np.full(len(draws), age), draws, rates, Care(np.zeros(len(draws), int), np.eye(16)[0], {})
        )
        assert_rate((stated != age).sum(), len(draws), 0.2 * BY_DECADE_OF_AGE[min(age // 10, 7)])
        assert_rate((stated > age).sum(), (stated != age).sum(), 0.5)
        assert np.abs(stated - age).max() == min(age // 2, 15)


@pytest.mark.parametrize("name", ["TD", "EG_SKYE"])
def test_no_noisy_cell_is_a_formula(name):
    _, register = annotated(t0_pop_size=1000)
    names, risky = register.annotations.names, pa.array(["=SUM(A1)", "A=cmd", "Ann +Lee", "-Bo", "@x y", 'Jo, "Q"'])
    labels = pa.DictionaryArray.from_arrays(np.arange(len(names), dtype=np.int32) % len(risky), risky)
    names = pa.table({"id": names["id"], "forename": labels, "surname": labels})
    files, changes = copy(EVERY_ERROR, name, replace(register, annotations=register.annotations._replace(names=names)))
    for kind, (clean, noisy) in files.items():
        cells = {cell for row in csv.reader(io.StringIO(noisy)) for cell in row}
        assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-1", "+"} and "'=SUM(A1)" in cells
        assert undo_changes(noisy, changes, f"records/{kind}_records.csv") == clean
    assert not any(cell.startswith(tuple("=@")) for cell in changes["written"].drop_null().to_pylist())
