"""Emigration and immigration as separate processes. `simulate` checks every rule of integrity on each run."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.chance import DEVIATIONS
from tests.support.migration import ARRIVING, BURN_IN, FROM_STRUCTURE, LEAVING, USUAL, both, times, with_migration
from tests.support.runs import changed
from valipop_core.inputs import properties as props
from valipop_core.inputs.migrants import FLOWS
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.population.columns import follow
from valipop_core.simulation.phases import run_to_t0
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

FIVE_YEARS = FROM_STRUCTURE | {"tE": "1905-01-01", "census_dates": "1904-04-01"}
WORKERS = {"0-17": 0, "18-39": 0.09, "40+": 0}
RUNS = {
    "a structure": (USUAL, FROM_STRUCTURE),
    "a burn-in": (USUAL, BURN_IN | {"t0_pop_size": 10_000, "exact_t0_size": True}),
    "beside ValiPop's own": (USUAL, FROM_STRUCTURE | {"exchanges": True, "separation_model": "per_birth"}),
    "by months, untracked at 45": (USUAL, FIVE_YEARS | {"simulation_time_step": "P1M", "untracking_age": 45}),
    "no chance or correction": (USUAL, FIVE_YEARS | {"binomial_sampling": False, "recovery_factor": 0}),
    "a village": (USUAL, FROM_STRUCTURE | {"t0_pop_size": 500, "tE": "1960-01-01"}),
    "doubles": (both("immigration", times(10, ARRIVING)), FIVE_YEARS),
    "three men to a woman": ({"immigration/males": WORKERS}, FROM_STRUCTURE | {"tE": "1910-01-01"}),
    "loses a quarter": (both("emigration", times(7, LEAVING)), FIVE_YEARS),
    "only men leave": ({"emigration/males": {"0-17": 0, "18+": 0.02}}, FIVE_YEARS),
}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    made = {}

    def run(name):
        if name not in made:
            made[name] = with_migration(tmp_path_factory.mktemp("migration"), RUNS[name][0], **RUNS[name][1])
        return made[name]

    return run


def at_end(run):
    people = run.stages.population.people
    return people.male[people.present_on(day_number(run.stages.settings.tE))]


@pytest.mark.parametrize("name", RUNS)
def test_every_cell_of_every_table_holds(runs, name):
    fidelity = runs(name).stages.fidelity
    assert "fail" not in fidelity.outcomes.values(), fidelity.summary()["worst"]
    assert {f"migration/{folder}" for folder in RUNS[name][0]} <= set(fidelity.outcomes)


@pytest.mark.parametrize("name", RUNS)
def test_a_child_moves_only_with_a_parent(runs, name):
    people = runs(name).stages.population.people
    start = day_number(runs(name).stages.settings.t0)
    for days in (people.emigration_date, people.immigration_date):
        children = np.flatnonzero((days != NEVER) & (days >= start) & (age_on(people.birth_date, days) < 18))
        along = [follow(days, ids[children]) == days[children] for ids in (people.mother_id, people.father_id)]
        if RUNS[name][1].get("exchanges"):  # There, whoever has had a partner counts as an adult.
            couples = runs(name).stages.population.partnerships
            along.append(np.isin(children, [couples.male_id, couples.female_id]))
        assert np.any(along, axis=0).all()


def test_the_hard_countries_are_as_hard_as_they_are_called(runs):
    assert len(at_end(runs("doubles"))) > 2 * 20_000
    assert at_end(runs("three men to a woman")).mean() > 0.75
    assert len(at_end(runs("loses a quarter"))) < 0.75 * 20_000


@pytest.mark.parametrize("sex", ["F", "M"])
def test_a_plain_recount_gives_the_tables_back(runs, sex):
    people = runs("a structure").people.query("resident")
    days = pd.date_range("1900-02-15", "1920-01-01", freq="91D")
    here = [people[(people["entrance_date"] <= day) & ~(people["exit_date"] <= day)] for day in days]
    ages = pd.concat(
        (day - own.loc[own["sex"] == sex, "birth_date"]).dt.days / 365.2425 for day, own in zip(days, here, strict=True)
    )
    everyones_years, own = sum(map(len, here)) * 91 / 365.2425, people[people["sex"] == sex]
    for column, rates in (("emigration_date", LEAVING), ("immigration_date", ARRIVING)):
        moving = (own[column] - own["birth_date"]).dt.days / 365.2425
        lows = [int(row.split("-")[0].rstrip("+")) for row in rates]
        for low, end, rate in zip(lows, [*lows[1:], 200], rates.values(), strict=True):
            years = ages.between(low, end, "left").sum() * 91 / 365.2425 if rates is LEAVING else everyones_years
            assert abs(moving.between(low, end, "left").sum() - rate * years) < DEVIATIONS * np.sqrt(rate * years)


@pytest.mark.parametrize("prop", FLOWS, ids=lambda prop: prop.folder)
def test_the_verdict_catches_a_table_that_is_a_tenth_higher(runs, prop):
    stages = runs("a structure").stages
    wrong = changed(stages.rates(), prop, lambda table: table.values * 1.1)
    outcomes = check_fidelity(History(stages.population), wrong, stages.settings).outcomes
    assert [name for name, outcome in outcomes.items() if outcome == "fail"] == [prop.folder]


def test_couples_leave_together_where_the_cells_allow_and_part_where_they_do_not(runs):
    def parted(name):
        population = runs(name).stages.population
        couples, left = population.partnerships, population.people.emigration_date
        ongoing = (left[couples.male_id] != NEVER) & (population.partnership_end >= left[couples.male_id])
        return (left[couples.male_id] != left[couples.female_id])[ongoing]

    # Partners who left independently would hardly ever leave on one day. Here most do, beyond chance.
    usually = parted("a structure")
    assert stats.binomtest(usually.sum(), len(usually), 0.5, "less").pvalue < 1e-4
    assert len(parted("only men leave")) > 0 and parted("only men leave").all()


def test_immigrant_women_have_borne_the_children_that_the_fertility_table_implies(runs):
    stages = runs("doubles").stages
    people = stages.population.people
    women = np.flatnonzero(people.immigrant & ~people.male)
    ages = (people.immigration_date - people.birth_date)[women] / 365.2425
    brought = np.bincount(people.mother_id[people.immigrant & (people.mother_id != NOBODY)], minlength=len(people))
    parity = (people.children_before_entry + brought)[women][ages >= 30]
    rates = stages.rates()[props.ORDERED_BIRTH].at(day_number(stages.settings.t0)).by_age.sum(axis=1)
    due = np.interp(ages[ages >= 30], np.arange(len(rates) + 1), np.append(0, rates.cumsum()))
    # They borrow from 2,000 model women, whose own spread adds to chance.
    assert abs(parity.mean() - due.mean()) < DEVIATIONS * parity.std() * np.sqrt(1 / len(parity) + 1 / 2000)


def test_immigrants_come_as_couples_about_as_often_as_founders_live_as_them(runs):
    population = runs("doubles").stages.population
    people, couples = population.people, population.partnerships
    partnered = np.zeros(len(people), bool)
    arrived_together = people.resident[couples.male_id] & (couples.start_date < people.entry[couples.female_id])
    partnered[couples.female_id[arrived_together]] = True
    aged = ~people.male & np.isin(age_on(people.birth_date, people.entry), range(35, 45))
    founders, immigrants = partnered[aged & people.from_structure], partnered[aged & people.immigrant]
    error = np.sqrt(founders.var() * (1 / len(founders) + 1 / len(immigrants) + 1 / 2000))
    assert founders.mean() > 0.5 and abs(immigrants.mean() - founders.mean()) < DEVIATIONS * error


def test_immigrants_have_names_homes_locations_and_records(runs):
    run = runs("a structure")
    immigrants = run.people[run.people["immigration_date"].notna()]
    assert immigrants[["forename", "surname", "location"]].notna().all().all()
    assert set(immigrants["id"]) <= set(run.addresses["person_id"])
    deaths = run.records("death")
    theirs = deaths["ID"].astype(int).isin(immigrants["id"])
    assert theirs.any() and (deaths.loc[theirs, "IMMIGRANT_GENERATION"] == "1").all()


def test_children_with_no_adult_to_take_them_stay_and_fail_the_verdict(tmp_path):
    children = {"0-14": 0.005, "15+": 0}
    run = with_migration(tmp_path, both("emigration", children) | both("immigration", children), **FIVE_YEARS)
    assert run.people[["emigration_date", "immigration_date"]].isna().all().all()
    assert {name for name, outcome in run.stages.fidelity.outcomes.items() if outcome == "fail"} == {
        prop.folder for prop in FLOWS
    }


def test_a_run_that_is_resumed_at_t0_is_the_same(runs):
    stages = runs("a burn-in").stages
    simulation = run_to_t0(stages.settings, stages.rates(), stages.seed, parishes=stages.parishes)
    simulation.run(stages.settings.t0, stages.settings.tE)
    people = simulation.state.population().people
    assert np.array_equal(people.random_key, stages.population.people.random_key)
    assert np.array_equal(people.exit, stages.population.people.exit)


@pytest.mark.parametrize("name", ["doubles", "three men to a woman", "loses a quarter"])
def test_the_expected_counts_follow_the_migration(runs, name):
    stages = runs(name).stages
    table = contingency_tables(stages.population, stages.rates(), stages.settings)["death"].to_pandas()
    last = table[table["Date"] == table["Date"].max()]
    counts = last.groupby(["Sex", last["Age"].clip(upper=60) // 20, "Source"], observed=True)["freq"].sum().unstack()
    assert (abs(counts["SIM"] - counts["STAT"]) < DEVIATIONS * np.sqrt(counts["STAT"])).all(), counts


@pytest.mark.parametrize("name", ["doubles", "loses a quarter", "only men leave"])
def test_a_census_lists_everyone_here_and_no_child_without_an_adult(runs, name):
    run = runs(name)
    census, day = run.census(1904), pd.Timestamp("1904-04-01")
    here = run.people[(run.people["entrance_date"] <= day) & ~(run.people["exit_date"] <= day)]
    assert sorted(census["person_id"].astype(int)) == list(here["id"])
    assert census["age"].astype(int).groupby(census["household_id"]).max().min() >= 15
