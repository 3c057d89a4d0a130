"""At size 50,000, every input cell comes back from the stored files to within 2% or within chance."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.paths import EXAMPLE, SCOTLAND, needs_shared
from tests.support.runs import run
from tests.support.textbook import Textbook
from valipop_core.inputs import properties as props
from valipop_core.population.integrity import Limits, breaches
from valipop_core.storage.population import read_population, write_population

RUNS = [
    pytest.param((EXAMPLE, "yearly"), id="example-yearly"),
    pytest.param((SCOTLAND, "per_birth"), id="scotland-per_birth", marks=needs_shared),
    pytest.param((SCOTLAND, "yearly"), id="scotland-yearly", marks=needs_shared),
]
FALSE_ALARM = 1e-3


@pytest.fixture(scope="module", params=RUNS)
def stored(request, tmp_path_factory):
    settings, rates, population = run(request.param[0], t0_pop_size=50_000, separation_model=request.param[1])
    files = [tmp_path_factory.mktemp("population") / name for name in ("people.parquet", "partnerships.parquet")]
    write_population(population, *files)
    return settings, rates, Textbook(*files, range(settings.t0.year, settings.tE.year)), files


def totals_between(frame, start, end):
    """By age and value, as arrays."""
    totals = frame[(frame["day"] >= start) & (frame["day"] < end)].groupby(["age", "value"], as_index=False)["n"].sum()
    return totals.to_records()


def between(values, low, high):
    return (low <= values) & (values <= high)


def cells(stored, prop, events, out_of, by_column=False, skip_last_year=False):
    """Observed and expected events in each cell of each file. `by_column` gives each column its own trials."""
    settings, rates, *_ = stored
    starts = [max(np.datetime64(int(day), "D"), np.datetime64(settings.t0)) for day in rates[prop].starts]
    found = []
    for table, start, end in zip(rates[prop].tables, starts, [*starts[1:], np.datetime64(settings.tE)], strict=True):
        end = end - 365 if skip_last_year else end
        made, trials = (totals_between(frame, start, end) for frame in (events, out_of))
        inside = 0
        for (row, column), rate in np.ndenumerate(table.values):
            ages = table.row_low[row], table.row_high[row]
            values = table.column_low[column], table.column_high[column]
            observed = made["n"][between(made["age"], *ages) & between(made["value"], *values)].sum()
            counted = between(trials["age"], *ages) & (between(trials["value"], *values) | (not by_column))
            expected = rate * trials["n"][counted].sum()
            found.append((table.file, table.rows[row], table.columns[column], observed, expected, rate))
            inside += observed
        assert inside == made["n"].sum(), "some events lie outside the table"
    return pd.DataFrame(found, columns=["file", "row", "column", "observed", "expected", "rate"])


def assert_match(found, binomial):
    observed, expected = found["observed"].to_numpy(int), found["expected"].to_numpy()
    trials = np.rint(expected / np.maximum(found["rate"], 1e-300))
    law = stats.binom(trials, found["rate"]) if binomial else stats.poisson(expected)
    by_chance = np.minimum(law.cdf(observed), law.sf(observed - 1)) > FALSE_ALARM / 2 / len(found)
    wrong = found[~by_chance & (np.abs(observed - expected) > 0.02 * expected)]
    assert wrong.empty, wrong.to_string()
    assert expected.sum() > 1000


@pytest.mark.parametrize(("prop", "sex"), [(props.FEMALE_LIFETABLE, "F"), (props.MALE_LIFETABLE, "M")], ids="FM")
def test_deaths(stored, prop, sex):
    # The years of age that begin in a file's last year end under the next file.
    assert_match(cells(stored, prop, *stored[2].deaths(sex), skip_last_year=True), binomial=True)


def test_ordered_births(stored):
    assert_match(cells(stored, props.ORDERED_BIRTH, *stored[2].ordered_births()), binomial=False)


def test_multiple_births(stored):
    assert_match(cells(stored, props.MULTIPLE_BIRTH, *stored[2].multiple_births()), binomial=True)


def test_partnering(stored):
    assert_match(cells(stored, props.PARTNERING, *stored[2].partnering()), binomial=True)


def test_sex_ratio(stored):
    settings, rates, book, _ = stored
    boys = book.births.loc[book.births["birth_date"] >= np.datetime64(settings.t0), "sex"] == "M"
    (rate,) = rates[props.RATIO_BIRTH].tables[0].values.ravel()
    assert stats.binomtest(int(boys.sum()), len(boys), rate).pvalue > FALSE_ALARM


def test_adultery(stored):
    births = stored[2].births
    events = stored[2].share_of_births(births, "his_age", births["adulterous"])
    assert_match(cells(stored, props.ADULTEROUS_BIRTH, *events), binomial=True)


def test_marriage(stored):
    births = stored[2].births[~stored[2].births["adulterous"]]
    events = stored[2].share_of_births(births, "her_age", births["after_wedding"])
    assert_match(cells(stored, props.MARRIAGE, *events), binomial=True)


def test_childless_marriages(stored):
    events, years = stored[2].childless_weddings()
    if props.CHILDLESS_MARRIAGE in stored[1]:
        assert_match(cells(stored, props.CHILDLESS_MARRIAGE, events, years), binomial=False)
    else:
        assert events.empty


def test_separation(stored):
    per_birth = stored[0].separation_model == "per_birth"
    events = stored[2].separations_per_birth() if per_birth else stored[2].separations_yearly()
    assert_match(cells(stored, props.SEPARATION, *events, by_column=per_birth), binomial=per_birth)


def test_migration_in_total(stored):
    total = cells(stored, props.MIGRATION, *stored[2].emigrants()).sum()
    assert total["observed"] == pytest.approx(total["expected"], rel=0.02)


def test_each_emigrant_is_replaced_that_day_by_someone_of_the_same_sex_and_age(stored):
    people = stored[2].residents
    left, came = (
        people[people[day].dt.year < 2500].value_counts([day, "sex", "birth_date"]).sort_index()
        for day in ("emigration_date", "immigration_date")
    )
    assert len(left) and left.equals(came)


def test_no_rule_is_breached(stored):
    assert breaches(read_population(*stored[3]), Limits.of(stored[0])) == []
