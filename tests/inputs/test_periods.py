from dataclasses import replace
from datetime import date

from tests.support.runs import rates_for, settings_for
from valipop_core.inputs import properties as props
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
