import numpy as np
import pytest

from tests.support.chance import assert_follows
from tests.support.runs import SEED, rates_for, run
from valipop_core.identities.causes import draw_causes
from valipop_core.identities.labels import NO_LABEL, Lottery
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


@pytest.mark.parametrize("rows, columns", [(1, 1), (1, 5000), (1000, 30)])
def test_a_lottery_gives_the_first_label_whose_running_share_is_above_the_draw(rows, columns):
    random = np.random.default_rng(1)
    shares = random.random((rows, columns)) ** 20 * (np.arange(columns) % 3 != 1)
    running = shares.cumsum(axis=1) / shares.cumsum(axis=1)[:, -1:]
    row = random.integers(rows, size=3000)
    at_an_edge = np.floor(running[row[:1000], random.integers(columns, size=1000)] * 2**53) + [-1, 0, 1, 2] * 250
    draws = np.append(at_an_edge.clip(0, 2**53 - 1) / 2**53, [0, *random.random(1999)])
    expected = (running[row] <= draws[:, None]).sum(axis=1)
    assert np.array_equal(Lottery(np.arange(columns), shares).draw(draws, row), expected)


def test_a_row_of_zeros_gives_no_label():
    lottery = Lottery(np.array([7, 8]), np.array([[0.0, 0], [0, 1]]))
    assert lottery.draw(np.array([0, 0.9, 0]), np.array([0, 0, 1])).tolist() == [NO_LABEL, NO_LABEL, 8]
