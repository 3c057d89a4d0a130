"""A crisis adds its deaths to the life table's, and all that checks a run expects them."""

import numpy as np
import pandas as pd
import pytest

from tests.support.calendars import flat_example, from_1860, write_crises
from tests.support.chance import allowed_error, assert_follows
from tests.support.families import day
from valipop_core import ValipopError
from valipop_core.inputs import properties as props
from valipop_core.inputs.implications import years_lived
from valipop_core.numerics.dates import DAYS_PER_YEAR, age_on
from valipop_core.report.vital_rates import life_expectancy
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

CHOLERA = "1863-07-01", "1863-10-01"
FAMINE, WAR = ("1867-11-01", "1868-03-01"), ("1868-01-01", "1869-01-01")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    inputs = flat_example(tmp_path_factory.mktemp("crises"))
    write_crises(
        inputs,
        "start,end,times,ages,sex,parishes,cause",
        "1863-07-01,1863-09-30,3,,,,Cholera",
        "1867-11-01,1868-02-29,10,,,westmark; Brackenford,Famine",
        "1868-01-01,1868-12-31,5,15-44,M,,War",
    )
    return from_1860(inputs, 60_000, 10)


def deaths_and_usual(run, span, among=lambda male, ages, parishes: ages >= 0):
    """The deaths, and those that the life tables give for the people there on every fifth day. Infants are left out."""
    population, rates, days = run.stages.population, run.stages.rates(), np.arange(*map(day, span))
    people, history = population.people, History(population, run.stages.parishes)
    hazards = np.array([-np.log1p(-rates[prop].tables[0].by_age[:, 0]) for prop in props.LIFETABLES]) / DAYS_PER_YEAR

    def counted(ids, on):
        ages = age_on(people.birth_date[ids], on)
        kept = (ages > 0) & among(people.male[ids], ages, history.parish_on(ids, on))
        return people.male[ids][kept].astype(int), ages[kept]

    present = ((np.flatnonzero(people.present_on(on)), on) for on in days[2::5])
    usual = np.mean([hazards[counted(ids, np.full(len(ids), on))].sum() for ids, on in present]) * len(days)
    dead = np.flatnonzero(people.resident & np.isin(people.death_date, days))
    return len(counted(dead, people.death_date[dead])[0]), usual


def assert_times(times, deaths, usual):
    assert usual * times > 50 and abs(deaths - times * usual) < allowed_error(times * usual)


@pytest.mark.parametrize(
    ("span", "times"),
    [(CHOLERA, 3), (("1862-07-01", CHOLERA[0]), 1), ((CHOLERA[1], "1864-10-01"), 1), (("1864-10-01", "1865-10-01"), 1)],
)
def test_its_days_have_so_many_times_the_deaths_and_later_years_the_usual(run, span, times):
    assert_times(times, *deaths_and_usual(run, span))


def test_infants_die_so_many_times_as_often_too(run):
    people = run.stages.population.people
    died = people.death_date[people.born_here & (people.death_date - people.birth_date.astype(float) < 365)]
    years = (1861, 1862, 1863, 1864, 1865)
    counts = [((died >= day(f"{year}-07-01")) & (died < day(f"{year}-10-01"))).sum() for year in years]
    assert_follows(np.repeat(years, counts), years, np.array([1, 1, 3, 1, 1]) / 7)


def test_it_strikes_only_its_ages_sex_and_parishes_and_overlapping_ones_multiply(run):
    parishes = run.parishes
    starving = ((parishes["county"] == "Westmark") | (parishes["name"] == "Brackenford")).to_numpy()

    def group(starves, fights):
        return lambda male, ages, where: (starving[where] == starves) & ((male & (ages >= 15) & (ages < 45)) == fights)

    assert_times(10, *deaths_and_usual(run, FAMINE, group(True, False)))
    assert_times(50, *deaths_and_usual(run, (WAR[0], FAMINE[1]), group(True, True)))
    assert_times(5, *deaths_and_usual(run, (FAMINE[1], WAR[1]), group(True, True)))
    assert_times(1, *deaths_and_usual(run, (FAMINE[0], WAR[1]), group(False, False)))


def test_the_deaths_that_it_adds_have_its_cause(run):
    died, is_cholera = pd.to_datetime(run.people["death_date"]), run.people["cause"] == "Cholera"
    then = died.between(*CHOLERA, inclusive="left")
    assert not is_cholera[~then].any()
    assert_follows(is_cholera[then], [True, False], [2 / 3, 1 / 3])


def test_the_verdict_passes_only_if_it_is_told_the_truth(run, tmp_path):
    assert run.stages.fidelity.verdict == "pass" and props.CRISES.folder in run.stages.fidelity.outcomes
    write_crises(inputs := flat_example(tmp_path), "start,end,times", "1863-07-15,1863-10-14,3")
    small = from_1860(inputs, 25_000, 10).stages
    untold = {prop: schedule for prop, schedule in small.rates().items() if prop is not props.CRISES}
    assert small.fidelity.verdict == "pass"
    assert check_fidelity(History(small.population, small.parishes), untold, small.settings).verdict == "fail"
    mistold = check_fidelity(History(small.population, small.parishes), run.stages.rates(), small.settings)
    assert mistold.outcomes[props.CRISES.folder] == "fail"


def test_the_contingency_tables_expect_it(run):
    stages = run.stages
    table = contingency_tables(stages.population, stages.rates(), stages.settings, stages.parishes)["death"].to_pandas()
    deaths = table[table["Died"] == "true"].groupby(["Date", "Source"], observed=True)["freq"].sum().unstack()
    assert deaths["STAT"][1867] > 1.4 * deaths["STAT"][1865]
    assert (abs(deaths["SIM"] - deaths["STAT"]) < allowed_error(deaths["STAT"])).all()


def test_the_reports_life_expectancy_expects_it(run):
    """Some 9,000 deaths at ages that spread by 30 years put chance at a third of a year."""
    observed, expected = life_expectancy(run.stages.fidelity.tallies, male=True).loc[1860]
    assert expected < years_lived(run.stages.rates()[props.MALE_LIFETABLE].tables[0]).sum() - 3
    assert abs(observed - expected) < 4 / 3


def test_a_plague_that_kills_a_third(tmp_path):
    write_crises(inputs := flat_example(tmp_path), "start,end,times", "1862-03-01,1862-08-31,60")
    run = from_1860(inputs, 20_000, 6)
    assert_times(60, *deaths_and_usual(run, ("1862-04-01", "1862-09-01")))
    assert run.stages.fidelity.verdict == "pass"


@pytest.mark.parametrize(("local", "message"), [(True, "'Atlantis' is no inhabited parish"), (False, "local_lives")])
def test_a_parish_that_the_run_lacks_is_refused(tmp_path, local, message):
    write_crises(
        inputs := flat_example(tmp_path), "start,end,times,parishes", "1862-03-01,1862-08-31,2,Ashburn;Atlantis"
    )
    with pytest.raises(ValipopError, match=f"death/crises/all.csv, line 2: .*{message}"):
        from_1860(inputs, 100, 1, local_lives=local)
