from dataclasses import fields, replace

import numpy as np
import pytest

from tests.support.runs import changed, rates_for, run, settings_for, simulate
from valipop_core.errors import ValipopError
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Schedule
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import age_on, day_number, year_of
from valipop_core.population.integrity import Limits, breaches
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

OFF = {"recovery_factor": 0, "proportional_recovery_factor": 0}
SHORT = {"t0_pop_size": 6000, "tS": "1760-01-01", "tE": "1920-01-01"}


@pytest.mark.parametrize(
    "changes",
    [
        {"simulation_time_step": "P6M", "separation_model": "per_birth"},
        {"simulation_time_step": "P3M", "input_width": "P10Y", "binomial_sampling": False},
        {"simulation_time_step": "P1M", **OFF},
        {"binomial_sampling": False, "separation_model": "per_birth", **OFF},
        {"recovery_factor": 8, "proportional_recovery_factor": 8},
        {"recovery_factor": 0.3, "min_birth_spacing": "P1Y"},
        {"tS": "1760-08-31", "t0": "1860-08-31", "tE": "1920-08-31"},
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


@pytest.mark.parametrize("changes", [{}, {"simulation_time_step": "P6M", "binomial_sampling": False}])
def test_a_run_resumed_at_t0_equals_one_straight_through(changes):
    settings, rates, resumed = run(**SHORT | changes)
    straight = simulate(settings, rates).finish(settings.tE)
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


def test_founders_make_up_the_set_up_births_and_then_stop():
    settings, _, population = run(**SHORT)
    people, growth = population.people, 1 + settings.set_up_br - settings.set_up_dr
    founded = year_of(people.birth_date[people.born_here & (people.mother_id == NOBODY)])
    due = settings.t0_pop_size * settings.set_up_br / growth ** (100 - np.arange(15))
    assert np.bincount(founded - 1760)[:15] == pytest.approx(due, abs=1.2)  # Rounding, and leap years.
    assert founded.max() < 1760 + 50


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
    settings, _, population = run()
    assert population.people.present_on(day_number(settings.t0)).sum() == pytest.approx(settings.t0_pop_size, rel=0.25)


def test_fertility_without_birth_order_leaves_enough_single_men():
    settings = settings_for(**SHORT | {"t0_pop_size": 20_000})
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

    def widows(moved):
        latest = np.full(len(people), NOBODY)
        for couple in np.argsort(couples.start_date):
            if couples.start_date[couple] < moved[couples.female_id[couple]] != NEVER:
                latest[couples.female_id[couple]] = couple
        latest = latest[latest != NOBODY]
        days = moved[couples.female_id[latest]]
        return sorted(
            days[(end[latest] < days) & (couples.separation_date[latest] == NEVER) & ~couples.adulterous[latest]]
        )

    assert widows(people.immigration_date) == widows(people.emigration_date) != []
