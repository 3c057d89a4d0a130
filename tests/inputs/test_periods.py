from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.support.runs import changed, rates_for, settings_for
from valipop_core.inputs import properties as props
from valipop_core.inputs.implications import implications
from valipop_core.inputs.infancy import years_lived_in_infancy
from valipop_core.inputs.periods import assign_periods


def served(years, end, months):
    table = rates_for(settings_for())[props.MARRIAGE].tables[0]
    tables = [replace(table, year=year, file=str(year)) for year in years]
    rows = assign_periods(tables, date(1900, 1, 1), date(end, 1, 1), months).to_pylist()
    return [(row["year"], row["start"].year, row["end"].year) for row in rows]


def test_each_period_takes_the_file_nearest_its_end():
    assert served([1938, 1953, 1973], 2000, 120) == [(1938, 1900, 1940), (1953, 1940, 1960), (1973, 1960, 2000)]


def test_a_tie_goes_to_the_later_file():
    assert served([1900, 1920], 1930, 12) == [(1900, 1900, 1909), (1920, 1909, 1930)]


def test_a_period_that_the_run_cuts_short_keeps_its_file():
    assert served([1938, 1953], 1941, 120)[-1] == (1953, 1940, 1941)


def test_what_a_constant_chance_of_dying_implies():
    rates = rates_for(settings_for())
    for prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE):
        rates = changed(rates, prop, lambda table: np.full_like(table.values, 0.1))
    rates = changed(rates, props.ORDERED_BIRTH, lambda table: (table.values.any(axis=1)[:, None]) * np.full(6, 0.1))
    implied = implications([table for schedule in rates.values() for table in schedule.tables])[0]
    assert implied.female_life_expectancy == pytest.approx(
        years_lived_in_infancy(0.1) + 0.9 * (1 / 0.1 - 0.5), abs=1e-4
    )
    assert implied.total_fertility == pytest.approx(35 * 0.6)
    # With one hazard at all ages the death rate is that hazard, but for sums over whole years of age.
    assert implied.death_rate == pytest.approx(-np.log(0.9), rel=0.01)
