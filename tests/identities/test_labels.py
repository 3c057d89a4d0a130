import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.runs import SEED, rates_for, run
from valipop_core.identities.causes import draw_causes
from valipop_core.identities.names import draw_names
from valipop_core.inputs import properties as props
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import age_on


@pytest.fixture(scope="module")
def drawn():
    settings, _, population = run()
    names, causes = (rates_for(settings, group=group) for group in ("names", "causes"))
    labels = draw_names(population.people, names, SEED).to_pandas()
    labels["cause"] = draw_causes(population.people, causes, SEED).to_pandas()["cause"]
    return population.people, names | causes, labels.astype(object)


def assert_follows(drawn, labels, shares):
    observed = pd.Series(drawn).value_counts().reindex(labels, fill_value=0).to_numpy()
    assert observed.sum() == len(drawn) > 0
    law = stats.binom(len(drawn), shares)
    assert np.minimum(law.cdf(observed), law.sf(observed - 1)).min() > 1e-5 / len(labels)


def test_names_follow_the_table_of_their_sex_origin_and_period(drawn):
    people, rates, labels = drawn
    for prop, column, group in (
        (props.MALE_FORENAME, "forename", people.born_here & people.male),
        (props.FEMALE_FORENAME, "forename", people.born_here & ~people.male),
        (props.MIGRANT_MALE_FORENAME, "forename", ~people.born_here & people.male),
        (props.MIGRANT_FEMALE_FORENAME, "forename", ~people.born_here & ~people.male),
        (props.SURNAME, "surname", people.born_here & (people.father_id == NOBODY)),
        (props.MIGRANT_SURNAME, "surname", ~people.born_here & (people.father_id == NOBODY)),
    ):
        for table, served in rates[prop].split(people.birth_date[group]):
            assert_follows(labels[column][group].iloc[served], table.rows, table.values[:, 0])


def test_children_take_their_fathers_surname(drawn):
    people, _, labels = drawn
    child, surname = np.flatnonzero(people.father_id != NOBODY), labels["surname"].to_numpy()
    assert (surname[child] == surname[people.father_id[child]]).all()


@pytest.mark.parametrize(("row", "low", "high"), [("0", 0, 0), ("70-74", 70, 74)])
def test_causes_follow_the_table_of_their_age_and_period(drawn, row, low, high):
    people, rates, labels = drawn
    died = people.resident & (people.death_date != NEVER)
    assert (labels["cause"].notna() == died).all()
    age = age_on(people.birth_date, np.where(died, people.death_date, 0))
    group = died & people.male & (age >= low) & (age <= high)
    for table, served in rates[props.MALE_CAUSE].split(people.death_date[group]):
        assert_follows(labels["cause"][group].iloc[served], table.columns, table.values[table.rows.index(row)])


def test_an_absent_table_leaves_its_annotation_empty(drawn):
    people = drawn[0]
    assert draw_names(people, {}, SEED)["surname"].null_count == len(people)
    assert draw_causes(people, {}, SEED)["cause"].null_count == len(people)
