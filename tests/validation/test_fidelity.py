import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.support.runs import changed, rates_for, run, settings_for, simulated
from valipop_core.inputs import properties as props
from valipop_core.report.wording import verdict_meaning
from valipop_core.validation.fidelity.chance import Chance, level_for
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity


@pytest.fixture(scope="module")
def large():
    settings, rates, population = run(t0_pop_size=100_000)
    return History(population), rates, settings


def failed(fidelity):
    return [name for name, outcome in fidelity.outcomes.items() if outcome == "fail"]


def test_a_true_run_passes_in_every_property(large):
    """Three months of crisis have too few deaths to reveal an error of 10%."""
    outcomes = check_fidelity(*large).outcomes
    assert {name: outcome for name, outcome in outcomes.items() if outcome != "pass"} == {
        "death/crises": "inconclusive"
    }


def lower_by_5_percent(table):
    values = table.values * 0.95
    if table.prop.shares:
        values[np.arange(len(values)), table.values.argmax(axis=1)] += 0.05
    return values


OF_RATES = [prop for prop in rates_for(settings_for()) if prop not in (*props.SEASONS, props.CRISES)]


@pytest.mark.parametrize("prop", OF_RATES, ids=lambda prop: prop.folder)
def test_an_error_of_5_percent_fails_that_property_alone(large, prop):
    history, rates, settings = large
    fidelity = check_fidelity(history, changed(rates, prop, lower_by_5_percent), settings)
    assert (fidelity.verdict, failed(fidelity)) == ("fail", [prop.folder])


@pytest.mark.parametrize(
    ("prop", "row"), [(props.MALE_LIFETABLE, "0"), (props.ORDERED_BIRTH, "25-29")], ids=["deaths", "births"]
)
def test_an_error_of_15_percent_in_one_row_of_one_file_is_named(large, prop, row):
    history, rates, settings = large

    def one_row(table):
        return table.values * np.where((np.array(table.rows) == row) & (table.year == 1880), 1.15, 1)[:, None]

    (worst,) = check_fidelity(history, changed(rates, prop, one_row), settings).summary()["worst"]
    assert f"{prop.folder}/1880.txt" in worst["files"]
    assert {(cell["file"], cell["row"]) for cell in worst["comparisons"] if cell["level"] == "cell"} == {
        (f"{prop.folder}/1880.txt", row)
    }


def test_an_error_within_the_tolerance_passes_however_certain(large):
    history, rates, settings = large
    rates = changed(rates, props.MARRIAGE, lambda table: table.values * 0.99)
    assert check_fidelity(history, rates, settings).verdict == "pass"
    assert check_fidelity(history, rates, settings.model_copy(update={"fidelity_tolerance": 0.005})).verdict == "fail"


def test_it_reads_the_stored_dates():
    settings, rates, population = run()
    people = population.people
    spared = np.where(people.death_date - people.birth_date < 100, people.death_date + 400, people.death_date)
    fidelity = check_fidelity(History(replace(population, people=replace(people, death_date=spared))), rates, settings)
    assert failed(fidelity) == [props.FEMALE_LIFETABLE.folder, props.MALE_LIFETABLE.folder]


def test_events_where_the_rate_is_zero_fail():
    settings, rates, population = run()
    none = changed(rates, props.ADULTEROUS_BIRTH, lambda table: table.values * 0)
    assert failed(check_fidelity(History(population), none, settings)) == [props.ADULTEROUS_BIRTH.folder]


def test_too_small_a_run_is_inconclusive():
    # At a few hundred, partners run out in about half of all seeds, and the verdict is then a true `fail`.
    settings, rates, population = run(t0_pop_size=1000)
    assert check_fidelity(History(population), rates, settings).verdict == "inconclusive"


def test_chance_intervals_are_the_binomial_and_poisson_quantiles():
    chance = Chance(np.array([30.0, 30, 0.2, 0]), np.array([100, np.inf, np.inf, 0]), np.ones(4))
    laws = stats.binom(100, 0.3), stats.poisson(30), stats.poisson(0.2)
    assert list(zip(*chance.interval(0.001), strict=True)) == [*(law.interval(0.999) for law in laws), (0, 0)]


def test_comparisons_that_cannot_pass_the_tolerance_use_none_of_the_false_alarms():
    assert level_for(0.01, np.array([1, 1, 0, 0.002])) == pytest.approx(0.004)
    assert level_for(0.01, np.zeros(3)) == 0.01


def test_a_small_population_that_lacks_parents_is_told_a_size_that_passes():
    small = simulated(t0_pop_size=300, output_tables=False).stages.fidelity
    births = small.comparisons.query("property == 'birth/ordered_birth' and level == 'total'").iloc[0]
    assert births["observed"] < births["expected"] and small.verdict != "pass"
    size = re.search("t0_pop_size(?:=| to )([0-9]+)", verdict_meaning(small.verdict, small.summary()))[1]
    larger = simulated(t0_pop_size=size, output_tables=False).stages.fidelity
    assert (larger.verdict, larger.size_that_would_do) == ("pass", None)
