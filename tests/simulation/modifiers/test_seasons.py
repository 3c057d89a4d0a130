"""Events follow the tables of seasons and weekdays, and every other table and rule still holds."""

import numpy as np
import pandas as pd
import pytest

from tests.support.calendars import REAL_WEDDINGS, REAL_WEEKDAYS, flat_example, from_1860, write_season
from tests.support.chance import assert_follows
from valipop_core.inputs import properties as props
from valipop_core.inputs.infancy import dead_by_day
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

MONTHS, DAYS = range(1, 13), np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
DATES = ("births", "deaths", "weddings")


def dates_in(run, first="1862", end="1880"):
    """Weddings take two years to settle after a start from a structure. Twins count once."""
    people = run.people
    born = people.dropna(subset="mother_id").query("immigration_date.isna() and resident")
    columns = born.drop_duplicates(["mother_id", "birth_date"])["birth_date"], people["death_date"]
    couples = run.stages.population.partnerships
    here = couples.marriage_date >= run.stages.population.people.entry[couples.female_id]
    dates = map(pd.to_datetime, (*columns, pd.Series(couples.marriage_date[here].clip(max=10**4).astype("M8[D]"))))
    return {event: days[(days >= first) & (days < end)] for event, days in zip(DATES, dates, strict=True)}


def shares_of(weights):
    return weights * DAYS / (weights @ DAYS)


def steep_inputs(folder):
    inputs = flat_example(folder)
    for prop in props.SEASONS:
        write_season(inputs, prop, REAL_WEEKDAYS if prop is props.WEDDING_WEEKDAY else REAL_WEDDINGS)
    return inputs


@pytest.fixture(scope="module")
def steep(tmp_path_factory):
    return from_1860(steep_inputs(tmp_path_factory.mktemp("steep")), 50_000, 20)


@pytest.fixture(scope="module")
def flat(tmp_path_factory):
    return from_1860(flat_example(tmp_path_factory.mktemp("flat")), 20_000, 20)


@pytest.mark.parametrize("event", DATES)
def test_each_month_has_its_share(steep, event):
    assert_follows(dates_in(steep)[event].dt.month, MONTHS, shares_of(np.array(REAL_WEDDINGS)))


def test_each_weekday_has_its_share(steep):
    assert_follows(dates_in(steep)["weddings"].dt.day_of_week, range(7), np.array(REAL_WEEKDAYS) / 100)


@pytest.mark.parametrize("event", DATES)
def test_without_the_tables_nothing_has_a_season(flat, event):
    days = dates_in(flat)[event]
    assert_follows(days.dt.month, MONTHS, shares_of(np.ones(12)))
    assert_follows(days.dt.day_of_week, range(7), np.full(7, 1 / 7))


def test_infants_die_as_often_and_as_young_as_without_a_season(steep):
    people, table = steep.stages.population.people, steep.stages.rates()[props.MALE_LIFETABLE].tables[0]
    boys = people.born_here & ~people.from_structure & people.male & (people.birth_date < people.birth_date.max() - 400)
    days_lived = (people.death_date.astype(float) - people.birth_date)[
        boys & (people.leaving > people.birth_date + 365)
    ]
    ends = [1, 7, 28, 91, 183, 365]
    shares = np.diff([0, *dead_by_day(table.values[0, 0])[ends], 1])
    assert_follows(np.searchsorted(ends, days_lived, "right"), range(len(shares)), shares)


def test_the_verdict_passes_and_checks_each_table(steep, flat):
    stages, folders = steep.stages, {prop.folder for prop in props.SEASONS}
    assert stages.fidelity.verdict == "pass" and folders <= set(stages.fidelity.outcomes)
    wrong = check_fidelity(History(flat.stages.population, stages.parishes), stages.rates(), stages.settings)
    assert {folder for folder, outcome in wrong.outcomes.items() if outcome == "fail"} == folders


def test_monthly_steps_that_start_within_a_month(tmp_path):
    keys = {"simulation_time_step": "P1M", "t0": "1860-01-15", "tE": "1867-04-15", "local_lives": False}
    run = from_1860(steep_inputs(tmp_path), 30_000, 7, **keys)
    for days in dates_in(run, "1862", "1867").values():
        assert_follows(days.dt.month, MONTHS, shares_of(np.array(REAL_WEDDINGS)))
    assert run.stages.fidelity.verdict == "pass"


def test_a_day_without_weight_has_no_event_in_the_years_that_its_file_serves(tmp_path):
    inputs, no_winter = flat_example(tmp_path), [0, 0, *[1.3] * 9, 0]
    for prop in (props.BIRTH_SEASON, props.DEATH_SEASON, props.WEDDING_SEASON):
        write_season(inputs, prop, no_winter)
    write_season(inputs, props.WEDDING_WEEKDAY, [1, 1, 1, 1, 1, 1, 0], year=1865)
    write_season(inputs, props.WEDDING_WEEKDAY, [0, 1, 1, 1, 1, 1, 1], year=1867)
    run = from_1860(inputs, 20_000, 10)
    dates = dates_in(run, "1860")
    assert all(set(days.dt.month) == set(range(3, 12)) for days in dates.values())
    weekdays = dates["weddings"].dt.day_of_week.groupby(dates["weddings"] >= "1865").agg(set)
    assert weekdays.tolist() == [set(range(6)), set(range(1, 7))]
    assert run.stages.fidelity.verdict == "pass"
