import numpy as np
import pyarrow as pa
import pytest
from scipy import stats

from tests.support.chance import assert_follows
from tests.support.paths import SCOTLAND, needs_shared
from tests.support.runs import SEED, rates_for, run
from valipop_core.identities.occupations import drawn_each_decade
from valipop_core.inputs import properties as props
from valipop_core.numerics.dates import birthday, day_number
from valipop_core.population.spells import Spells

SEXES = [(False, props.FEMALE_OCCUPATION), (True, props.MALE_OCCUPATION)]


class Careers:
    def __init__(self, model, *inputs, **changes):
        settings, _, population = run(*inputs, **changes)
        self.people, self.end = population.people, day_number(settings.tE)
        self.rates = rates_for(settings, *inputs, group="occupations")
        self.table = pa.concat_tables(drawn_each_decade(self.people, self.rates, model, self.end, SEED))
        self.spells = Spells(self.table, len(self.people))

    def reaching(self, age, male):
        days = birthday(self.people.birth_date, age)
        ids = np.flatnonzero((self.people.male == male) & (days < np.minimum(self.people.exit, self.end)))
        return ids, days[ids]

    def held(self, ids, days):
        return self.spells["occupation"].take(self.spells.rows(ids, days)).cast("string").fill_null("").to_numpy(False)


@pytest.fixture(scope="module")
def resampled():
    return Careers("resample")


@pytest.mark.parametrize(("male", "prop"), SEXES)
@pytest.mark.parametrize("age", [0, 5, 10, 14, 19, 20, 37, 64, 65, 78])
def test_occupations_follow_the_table_of_their_sex_age_and_period(resampled, male, prop, age):
    ids, days = resampled.reaching(age, male)
    for table, served in resampled.rates[prop].split(days):
        assert len(served) > 1000
        assert_follows(resampled.held(ids[served], days[served]), table.columns, table.by_age[age])


def test_between_decades_no_more_change_than_the_table_demands(resampled):
    ids, days = resampled.reaching(65, True)
    table, served = next(resampled.rates[props.MALE_OCCUPATION].split(days))
    ids, days = ids[served], days[served]
    changed = resampled.held(ids, days) != resampled.held(ids, days - 1)
    assert stats.binomtest(changed.sum(), len(ids), np.abs(table.by_age[65] - table.by_age[64]).sum() / 2).pvalue > 1e-5
    assert (resampled.held(ids, days - 1) == resampled.held(ids, birthday(resampled.people.birth_date[ids], 60))).all()


def test_each_decade_is_a_fresh_draw_and_nobody_works_after_their_exit(resampled):
    ids, days = resampled.reaching(40, True)
    table, served = next(resampled.rates[props.MALE_OCCUPATION].split(days))
    same = resampled.held(ids[served], days[served]) == resampled.held(ids[served], days[served] - 1)
    assert stats.binomtest(same.sum(), len(served), (table.by_age[40] ** 2).sum()).pvalue > 1e-5
    person, day = resampled.table["person_id"].to_numpy(), resampled.table["from_date"].cast("int32").to_numpy()
    assert (day <= np.minimum(resampled.people.exit[person], resampled.end - 1)).all()


@pytest.mark.parametrize(
    ("inputs", "changes", "trades"),
    [
        ((), {}, ("Miner", "Clerk", "")),
        pytest.param((SCOTLAND,), {"t0_pop_size": 1000}, ("Weaver", ""), marks=needs_shared),
    ],
)
def test_change_tables_give_the_next_occupation_or_else_the_table_by_age_does(inputs, changes, trades):
    careers = Careers("change_tables", *inputs, **changes)
    ids, days = careers.reaching(30, True)
    before, after = careers.held(ids, days - 1), careers.held(ids, days)
    for table, served in careers.rates[props.MALE_OCCUPATION_CHANGE].split(days):
        rows = [row.lower() for row in table.rows]
        by_age = careers.rates[props.MALE_OCCUPATION].at(days[served[0]])
        for trade in trades:
            drawn = after[served][before[served] == trade]
            assert len(drawn) > 20
            if trade:
                assert_follows(drawn, table.columns, table.values[rows.index(trade.lower())])
            else:
                assert_follows(drawn, by_age.columns, by_age.by_age[30])


def test_without_tables_nobody_has_an_occupation():
    assert len(pa.concat_tables(drawn_each_decade(run()[2].people, {}, "change_tables", 0, SEED))) == 0
