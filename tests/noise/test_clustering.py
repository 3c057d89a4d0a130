"""Errors fall together, and a profile's rates still hold."""

from argparse import Namespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.noise.pairs import rough_pairs
from tests.support.realism import assert_like_real, mens_pairs
from tests.support.runs import simulated
from valipop_core.cli import calibrate
from valipop_core.errors import InputError
from valipop_core.noise.carelessness import usual_care
from valipop_core.noise.changes import undo_changes
from valipop_core.noise.clerk import Clerk
from valipop_core.noise.profile_files import profile_of
from valipop_core.storage.csv_writer import csv_bytes
from valipop_core.validation.realism import errors

CHANCE = 1e-4
BLANKS = "forename: {blank: 0.1}\noccupation: {blank: 0.1}\n"


@pytest.fixture
def noisy(tmp_path):
    def run_with(profile, **keys):
        (tmp_path / "p.yaml").write_text(profile)
        return simulated(t0_pop_size=1000, record_noise=tmp_path / "p.yaml", **keys)

    return run_with


def assert_rate(cases, rate):
    assert stats.binomtest(int(cases.sum()), len(cases), rate).pvalue > CHANCE, (cases.mean(), len(cases), rate)


def blanks(run):
    births = run.records("birth", transcribed=True)
    return births["child's forname(s)"].isna(), births["mother's forename"].isna()


def test_a_profile_that_says_nothing_of_clustering_has_independent_errors_and_true_codes(noisy):
    run = noisy(BLANKS)
    assert_rate(np.logical_and(*blanks(run)), 0.1 * 0.1)
    assert set(run.changes["field"]) == {"forename", "occupation"}


def test_careless_records_have_errors_together_at_the_same_rates(noisy):
    child, mother = blanks(noisy(BLANKS + "clustering: {careless_records: 6}"))
    # A fifth of the records err 30% of the time and the rest 5%, which is 10% in all.
    assert_rate(child, 0.1)
    assert_rate(child & mother, 0.2 * 0.3**2 + 0.8 * 0.05**2)


def test_a_careless_registrar_has_a_parish_for_a_decade(noisy):
    run = noisy(BLANKS + "clustering: {careless_clerks: 6}")
    births, (child, _) = run.records("birth"), blanks(run)
    decades, parishes = (
        births["birth year"].str[:3],
        births["ID"].astype(int).map(run.residences.groupby("person_id")["parish"].first()),
    )
    assert_rate(child, 0.1)
    assert stats.chi2_contingency(pd.crosstab([decades, parishes], child)).pvalue < CHANCE


def test_immigrants_names_err_more_but_not_their_occupations(noisy):
    run = noisy("forename: {blank: 0.1}\nage: {blank: 0.1}\nclustering: {immigrants_names: 4}", record_scope="events")
    deaths = run.records("death", transcribed=True)
    immigrant = deaths["ID"].astype(int).map(run.people["immigration_date"].notna())
    natives_rate = 0.1 / (1 + 3 * immigrant.mean())
    assert_rate(deaths.loc[immigrant, "forename(s) of deceased"].isna(), 4 * natives_rate)
    assert_rate(deaths.loc[~immigrant, "forename(s) of deceased"].isna(), natives_rate)
    assert deaths.loc[immigrant, "age at death"].isna().mean() < 2 * natives_rate


@pytest.mark.parametrize("total", [0.01, 0.3, 0.9, 1])
def test_a_rate_holds_even_where_the_careless_cannot_have_their_share(total):
    care = usual_care({"careless_records": 5, "careless_clerks": 3})
    chances = total * care.times(total)
    assert care.shares @ chances == pytest.approx(total) and chances.max() <= 1 + 1e-12


def test_whole_households_are_lost_as_part_of_the_rate(noisy):
    run = noisy("record: {lost: 0.4}\nclustering: {lost_by_household: 0.5}")
    census = run.census(1881)
    found = census["person_id"].isin(run.census(1881, transcribed=True)["person_id"])
    households = found.groupby(census["household_id"]).agg(["any", "size"])
    # A fifth of the households go, and a quarter of the other lines. Five such lines seldom all go by chance.
    large = households[households["size"] >= 5]
    assert_rate(~large["any"], 0.2)
    assert_rate(~found[census["household_id"].isin(large.index[large["any"]])], 0.25)
    assert_rate(~run.records("birth")["ID"].isin(run.records("birth", transcribed=True)["ID"]), 0.4)


def test_a_wrong_sex_or_condition_is_another_that_the_column_could_hold(noisy):
    run = noisy("sex: {wrong: 0.2}\ncondition: {wrong: 0.3}")
    clean, written = run.census(1881), run.census(1881, transcribed=True)
    assert_rate(clean["sex"] != written["sex"], 0.2)
    assert_rate(clean["condition"] != written["condition"], 0.3)
    assert set(written["sex"]) == {"M", "F"} and set(written["condition"]) <= set(clean["condition"])
    assert set(run.records("marriage", transcribed=True)["marital status of bride"]) <= {"S", "W", "D"}


def test_a_forename_and_a_middle_name_have_errors_of_their_own(noisy):
    run = noisy("forename: {initial: 0.3}\nmiddle_name: {blank: 0.2, initial: 0.4}", customs="british")
    clean, written = (
        run.records("birth", transcribed=side)["child's forname(s)"].str.partition(" ") for side in (False, True)
    )
    has_middle = clean[2] != ""
    assert_rate(written[0].str.len() == 1, 0.3)
    assert_rate(written[2][has_middle] == "", 0.2)
    assert_rate(written[2][has_middle].str.len() == 1, 0.4)
    texts, changes = run.stages.transcribed
    true = b"".join(csv_bytes(run.stages.records()["death_records"])).decode()
    assert undo_changes(texts["records/death_records"].decode(), changes, "records/death_records.csv") == true


def test_the_blind_records_do_not_make_the_errors_again(noisy, monkeypatch):
    run = noisy(BLANKS)
    written = run.records("birth", transcribed=True)["mother's forename"]
    monkeypatch.delattr(Clerk, "copy")
    assert run.blind_records("birth")["mother's forename"].isna().sum() == written.isna().sum() > 0


def test_a_column_that_only_the_blind_records_have_takes_errors_too(noisy):
    run = noisy("occupation: {blank: 1}", output_record_format="DS")
    assert run.blind_records("death").filter(like="Occupation").isna().all(axis=None)


def test_historical_errors_cluster_like_real_ones():
    run = simulated(record_noise="historical")
    changes = run.changes.query("file == 'census/1881.csv'")
    assert_like_real(errors.MARKS["together"], errors.Errors(changes, {}, len(run.census(1881))), leeway=0.1)
    assert_like_real(errors.FOREIGN_RECALL, mens_pairs(run, 1871, 1881))


def test_a_bad_clustering_is_refused(tmp_path):
    (tmp_path / "p.yaml").write_text("clustering:\n  careless_records: 0.2\n  lost_by_household: 3\n")
    with pytest.raises(InputError, match=r"(?s)line 2: .* times, from 1 to 100.*line 3: .* a share from 0 to 1"):
        profile_of(str(tmp_path / "p.yaml"))


def learnt_from(pairs, folder):
    pairs.to_csv(folder / "pairs.csv", index=False)
    calibrate.execute(Namespace(pairs=folder / "pairs.csv", output=folder / "p.yaml", sheet=None, columns=[]))
    return profile_of(str(folder / "p.yaml"))


@pytest.mark.parametrize("careless", [0.1, 0.4])
def test_calibrate_learns_the_odds_ratio_of_the_pairs(tmp_path, careless):
    """A quarter of the pairs have this chance of a wrong year and of a wrong surname, and the rest 10%."""
    luck, pairs = np.random.default_rng(1), rough_pairs(500).sample(20_000, replace=True, random_state=1)
    chances = np.where(luck.random(len(pairs)) < 0.25, careless, 0.1)
    wrong_year, wrong_name = luck.random((2, len(pairs))) < chances
    pairs = pairs.filter(regex="surname_a|year_a").assign(
        birth_year_b=pairs["birth_year_a"] + wrong_year, surname_b=pairs["surname_a"] + np.where(wrong_name, "e", "")
    )
    care, rate = usual_care(learnt_from(pairs, tmp_path).clustering), 1 - np.sqrt(1 - chances.mean())
    # Two records are drawn under the profile. Each of their two fields errs at the rate that the margins imply.
    drawn = luck.choice(rate * care.times(rate), (2, 1, len(pairs)), p=care.shares)
    ours = (luck.random((2, 2, len(pairs))) < drawn).any(axis=0).all(axis=0)
    both = (wrong_year & wrong_name).sum()
    assert abs(ours.sum() - both) < 4 * np.sqrt(2 * both)


def test_calibrate_learns_what_a_census_under_customs_does_not_already_do_to_middle_names(tmp_path):
    luck, pairs = np.random.default_rng(1), rough_pairs(500).sample(20_000, replace=True, random_state=1)
    for side in "ab":
        pairs[f"Middle name {side}"] = luck.choice(["", "H.", "Henry"], len(pairs), p=[0.6, 0.348, 0.052])
    rates = learnt_from(pairs.filter(regex="Middle|year"), tmp_path).rates("middle_name")
    # Customs write 80%, and 52% of those whole. The pairs have 40%, and 5.2% of all whole. Chance moves each by 0.01.
    assert rates["blank"] == pytest.approx(0.5, abs=0.04)
    assert 1 - rates["blank"] - rates["initial"] == pytest.approx(0.052 / (0.8 * 0.52), abs=0.06)
