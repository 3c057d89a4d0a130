from collections import Counter
from dataclasses import fields, replace

import numpy as np
import pytest

from tests.support.runs import SEED, changed, rates_for, run, settings_for, simulate, simulated
from valipop_core.errors import ValipopError
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Schedule
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import age_on, day_number, year_of
from valipop_core.population.integrity import Limits, breaches
from valipop_core.simulation.phases import run_to_t0
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

OFF = {"recovery_factor": 0, "proportional_recovery_factor": 0}
SHORT = {"tS": "1760-01-01", "tE": "1880-01-01"}
A_DECADE_FROM_A_STRUCTURE = {"initial_population": "structure", "tS": "1860-01-01", "tE": "1870-01-01"}
HALF_YEARS = {"simulation_time_step": "P6M", "separation_model": "per_birth"}
NO_CHANCE = {"binomial_sampling": False, "separation_model": "per_birth", **OFF}


@pytest.mark.parametrize(
    "changes",
    [
        HALF_YEARS,
        {"simulation_time_step": "P3M", "input_width": "P10Y", "binomial_sampling": False},
        {"simulation_time_step": "P1M", **A_DECADE_FROM_A_STRUCTURE, **OFF},
        NO_CHANCE,
        {"recovery_factor": 8, "proportional_recovery_factor": 8},
        {"recovery_factor": 0.3, "min_birth_spacing": "P1Y"},
        {"tS": "1760-08-31", "t0": "1860-08-31", "tE": "1880-08-31"},
    ],
    ids=lambda changes: ",".join(map(str, changes.values())),
)
def test_every_option_keeps_the_rules_and_the_rates(changes):
    settings, rates, population = run(**SHORT | changes)
    assert breaches(population, Limits.of(settings)) == []
    fidelity = check_fidelity(History(population), rates, settings)
    assert fidelity.verdict == "pass", fidelity.summary()["worst"]


def test_a_tiny_population_finishes():
    settings, _, population = run(t0_pop_size=300)
    assert breaches(population, Limits.of(settings)) == []


def test_a_population_that_dies_out_stops_with_the_year():
    settings = settings_for(t0_pop_size=300)
    rates = changed(rates_for(settings), props.FEMALE_LIFETABLE, lambda table: table.values * 0 + 1)
    rates = changed(rates, props.MALE_LIFETABLE, lambda table: table.values * 0 + 1)
    # Nobody outlives the step of their birth, and the last founders are born in the 50th year.
    with pytest.raises(ValipopError, match=r"died out in 1749\. .*steep decline"):
        simulate(settings, rates)


def test_a_population_that_explodes_stops_with_the_year():
    settings = settings_for(t0_pop_size=100, set_up_br=0.2, set_up_dr=0.2)
    rates = changed(
        rates_for(settings), props.ORDERED_BIRTH, lambda table: table.values * 0 + 0.2 * table.values.any(1)[:, None]
    )
    with pytest.raises(ValipopError, match=r"In 1[789]\d\d the population has grown to 10\d,\d{3}, past the limit"):
        simulate(settings, rates)


@pytest.mark.parametrize("changes", [HALF_YEARS, NO_CHANCE], ids=["half years", "no chance"])
def test_a_run_resumed_at_t0_equals_one_straight_through(changes):
    settings, rates, resumed = run(**SHORT | changes)
    simulation = run_to_t0(settings, rates, SEED, parishes=simulated(**SHORT | changes).stages.parishes)
    simulation.run(settings.t0, settings.tE)
    straight = simulation.finish(settings.tE)
    for one, other in ((straight.people, resumed.people), (straight.partnerships, resumed.partnerships)):
        for field in fields(one):
            assert np.array_equal(getattr(one, field.name), getattr(other, field.name)), field.name


def test_scenarios_with_one_seed_share_their_luck_in_dying():
    settings = settings_for(**SHORT, **OFF)
    rates = {prop: schedule for prop, schedule in rates_for(settings).items() if prop is not props.MIGRATION}
    fewer_births = changed(rates, props.ORDERED_BIRTH, lambda table: table.values * 0.8)
    one, other = (simulate(settings, each).state.population().people for each in (rates, fewer_births))
    _, here, there = np.intersect1d(one.random_key, other.random_key, return_indices=True)
    founders = one.mother_id[here] == NOBODY
    assert len(one) != len(other) and founders.sum() > 1000
    assert np.array_equal(one.death_date[here[founders]], other.death_date[there[founders]])


@pytest.mark.parametrize("months", [12, 1])
def test_founders_make_up_the_set_up_births(months):
    """Until they are 15, nobody else has a child."""
    settings = settings_for(tS="1845-01-01", simulation_time_step=f"P{months}M")
    people = run_to_t0(settings, rates_for(settings), SEED).state.population().people
    founded = np.bincount(year_of(people.birth_date[people.born_here]) - 1845)
    years_to_t0 = 15 - np.arange(0, 15 * 12, months).reshape(15, -1) / 12
    sizes = settings.t0_pop_size / (1 + settings.set_up_br - settings.set_up_dr) ** years_to_t0
    due = settings.set_up_br * sizes.mean(axis=1)
    # Each step's number is rounded up or down, and a year is up to a day off the mean.
    assert founded == pytest.approx(due, abs=12 / months + due.max() / 365)


def test_founders_stop_when_the_first_are_past_childbearing():
    people = run()[2].people
    assert year_of(people.birth_date[people.born_here & (people.mother_id == NOBODY)]).max() < 1700 + 50


def test_children_emigrate_with_a_parent():
    people = run()[2].people
    left = people.emigration_date
    child = np.flatnonzero((left != NEVER) & (age_on(people.birth_date, left) < 15))
    assert len(child) > 1000
    assert ((left[people.mother_id[child]] == left[child]) | (left[people.father_id[child]] == left[child])).all()


def test_a_cell_that_cannot_be_met_is_logged_and_fails_the_check():
    settings = settings_for(**SHORT)

    def sixth_births_at_15(table):
        values = table.values.copy()
        values[table.rows.index("15-19"), -1] = 0.02
        return values

    rates = changed(rates_for(settings), props.ORDERED_BIRTH, sixth_births_at_15)
    simulation = simulate(settings, rates)
    worst = max(simulation.books.unmet().to_pylist(), key=lambda cell: cell["unmet"])
    assert (worst["row"], worst["column"]) == ("15-19", "5+")
    assert check_fidelity(History(simulation.state.population()), rates, settings).verdict == "fail"


def test_yearly_warns_only_of_a_table_that_parts_couples_absurdly_fast():
    settings = settings_for(**SHORT)
    rates = rates_for(settings)
    tuned = changed(rates, props.SEPARATION, lambda table: np.ones_like(table.values) * [0.06, 0.06, 0, 0, 0])
    assert simulate(settings, rates).yearly_separation.warning() is None
    assert "per_birth" in simulate(settings, tuned).yearly_separation.warning()


def test_the_example_reaches_about_its_size():
    """Within the quarter beyond which a run warns."""
    settings, _, population = run()
    assert population.people.present_on(day_number(settings.t0)).sum() == pytest.approx(settings.t0_pop_size, rel=0.25)


def test_fertility_without_birth_order_leaves_enough_single_men():
    settings = settings_for(tS="1760-01-01", tE="1920-01-01")
    rates = rates_for(settings)
    one_column = {"columns": ["0+"], "column_low": np.array([0]), "column_high": np.array([9999])}
    ordered = rates[props.ORDERED_BIRTH]
    tables = [replace(table, values=table.values.sum(axis=1, keepdims=True), **one_column) for table in ordered.tables]
    rates[props.ORDERED_BIRTH] = Schedule(ordered.starts, tables)
    fidelity = check_fidelity(History(simulate(settings, rates).state.population()), rates, settings)
    assert fidelity.verdict == "pass", fidelity.summary()["worst"]


def test_a_widow_is_replaced_by_a_widow():
    population = run()[2]
    people, couples, end = population.people, population.partnerships, population.partnership_end

    def widows(moved, counted):
        latest = np.full(len(people), NOBODY)
        for couple in np.argsort(couples.start_date):
            if counted[couple] and couples.start_date[couple] < moved[couples.female_id[couple]] != NEVER:
                latest[couples.female_id[couple]] = couple
        latest = latest[latest != NOBODY]
        days = moved[couples.female_id[latest]]
        return Counter(
            days[(end[latest] < days) & (couples.separation_date[latest] == NEVER) & ~couples.adulterous[latest]]
        )

    # A widow who has since had an adulterous birth arrives as one only if a child of her marriage comes too.
    every = np.ones(len(couples), bool)
    surely, perhaps = (widows(people.emigration_date, counted) for counted in (every, ~couples.adulterous))
    assert surely and surely <= widows(people.immigration_date, every) <= perhaps
