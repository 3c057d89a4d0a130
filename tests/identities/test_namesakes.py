"""Forenames run in families, and each table still holds."""

from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.paths import EXAMPLE
from tests.support.realism import assert_like_real, births_with_names
from tests.support.runs import SEED, changed, rates_for, run, simulated
from valipop_core.identities.names import draw_names
from valipop_core.inputs import properties as props
from valipop_core.numerics.dates import year_of
from valipop_core.validation.realism.names import MARKS

FALSE_ALARM = 1e-4


@pytest.fixture(scope="module")
def made():
    settings, _, population = run()
    return population.people, rates_for(settings, group="names")


def forenames(people, rates, strength=1.0):
    return draw_names(people, rates, SEED, strength)["forename"].to_pandas().to_numpy(object)


@pytest.fixture(scope="module")
def named(made):
    """The example's forenames at a strength of inheritance."""
    return cache(partial(forenames, *made))


def namesakes_among_siblings(people, names):
    """Each pair with one name: whether the elder was alive when the younger was born."""
    children = pd.DataFrame(
        {"family": people.partnership_id, "name": names, "born": people.birth_date, "died": people.death_date}
    )
    children = children[children["family"] >= 0].reset_index()
    pairs = children.merge(children, on=["family", "name"]).query("index_x != index_y and born_x <= born_y")
    return pairs["died_x"] >= pairs["born_y"]


@pytest.mark.parametrize("strength", [0, 1])
def test_only_a_dead_siblings_name_is_used_again(made, named, strength):
    both_alive = namesakes_among_siblings(made[0], named(strength))
    assert len(both_alive) and not both_alive.any()


@pytest.mark.parametrize("strength", [0, 1, 1.5])
@pytest.mark.parametrize(
    ("prop", "male", "share"), [(props.MALE_FORENAME, True, 1 / 8), (props.FEMALE_FORENAME, False, 1 / 14)]
)
def test_children_have_a_parents_name_beyond_chance(made, named, strength, prop, male, share):
    people, rates = made
    names, parent = named(strength), people.father_id if male else people.mother_id
    born = year_of(people.birth_date)
    child = np.flatnonzero(people.born_here & (people.male == male) & (parent >= 0) & (born >= 1800) & (born < 1915))
    table = rates[prop].tables[0]
    chance = (
        pd.Series(names[parent[child]]).map(dict(zip(table.rows, table.values[:, 0], strict=True))).fillna(0).mean()
    )
    same = int((names[child] == names[parent[child]]).sum())
    assert stats.binomtest(same, len(child), chance + strength * share).pvalue > FALSE_ALARM


def test_the_table_holds_in_every_decade_also_after_a_change_of_fashion(made):
    people, rates = made
    names, decade = forenames(people, rates, 2), year_of(people.birth_date) // 10 * 10
    for first in (1700, 1800, 1900, 1920, 1930, 1970):
        group = people.born_here & people.male & (decade == first)
        table = rates[props.MALE_FORENAME].at(int(people.birth_date[group].min()))
        observed = pd.Series(names[group]).value_counts().reindex(table.rows, fill_value=0)
        assert observed.sum() == group.sum()
        law = stats.binom(group.sum(), table.values[:, 0])
        assert np.minimum(law.cdf(observed), law.sf(observed - 1)).min() > FALSE_ALARM / len(table.rows)


def test_a_table_with_one_name_keeps_it_and_warns(made, caplog):
    people, rates = made
    rates = changed(rates, props.MALE_FORENAME, lambda table: (np.array(table.rows) == "John")[:, None] * 1.0)
    assert set(forenames(people, rates)[people.born_here & people.male]) == {"John"}
    assert "too few others" in caplog.text


def test_the_example_has_real_concentration_native_surnames_and_no_bride_at_school():
    made = simulated(EXAMPLE)
    for key in ("men", "women"):
        assert_like_real(MARKS[key], births_with_names(made, 1800, 1899))
    at_t0 = made.people.query("entrance_date < '1860-01-01' and not exit_date < '1860-01-01'")
    native = made.stages.rates("names")[props.SURNAME].tables[0].rows
    assert set(at_t0["surname"].value_counts().index[:10]) <= set(native)
    assert "Scholar" not in set(made.records("marriage")["occupation of bride"])
