"""Mentions, the tasks of any two roles, curves and groups."""

from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.support.runs import simulated
from valipop_core import Score, ValipopError, score_clusters
from valipop_core.inputs.geography import STREETS
from valipop_core.interface.in_memory import RunInMemory
from valipop_core.linkage.mentions import _Places
from valipop_core.records.vital import FORMATS

COLUMNS = "mention_id record_id record_type role forename surname sex year birth_year parish occupation"


@pytest.fixture(scope="module")
def run():
    return simulated(t0_pop_size=1000, record_noise="historical")


def as_set(pairs):
    return set(zip(pairs["left"], pairs["right"], strict=True))


@pytest.mark.parametrize("name", FORMATS)
def test_without_noise_a_mention_tells_the_truth(name):
    run = simulated(t0_pop_size=1000, output_record_format=name)
    mentions, true = run.mentions, run.people.loc[run.true_clusters()].reset_index()
    assert list(mentions) == COLUMNS.split() and mentions["mention_id"].tolist() == list(range(len(true)))
    assert mentions["forename"].tolist() == true["forename"].tolist()
    vital = ~mentions["record_type"].str.startswith("census")
    assert mentions["surname"][vital].tolist() == true["surname"][vital].tolist()
    assert (mentions["sex"] == true["sex"])[mentions["sex"].notna()].all()
    assert set((mentions["birth_year"] - true["birth_date"].dt.year).dropna()) == {0, 1}
    children = mentions["role"] == "child"
    assert (mentions["year"] == true["birth_date"].dt.year)[children].all()
    first = run.residences.drop_duplicates("person_id").set_index("person_id")["parish"]
    parishes = pd.DataFrame({"said": mentions["parish"], "true": true["id"].map(first)})[children].dropna()
    assert parishes["said"].tolist() == parishes["true"].tolist() and (len(parishes) or name == "VIS_PROCESSING")


def test_with_noise_a_mention_is_as_written_and_the_nameless_have_none(run):
    births = run.blind_records("birth").set_index("record_id")
    said = births[["mother's forename", "mother's maiden surname"]].dropna(how="all").fillna("")
    mothers = run.mentions.query("record_type == 'birth' and role == 'mother'").set_index("record_id")
    assert mothers.index.equals(said.index)
    assert (mothers[["forename", "surname"]].fillna("").to_numpy() == said.to_numpy()).all()
    truth = run.mentions.assign(person_id=run.true_clusters().array).merge(run.roles, on=["record_id", "role"])
    assert len(truth) == len(run.mentions) and truth["person_id_x"].equals(truth["person_id_y"])
    assert score_clusters(run.true_clusters(), run.true_clusters()).exact == 1


@pytest.mark.parametrize(
    ("address", "parish"),
    [
        ("4 Mill Lane, Kirkton, Cupar", "Cupar"),
        ("4 Mill Lane, Kirkton, Coupar", "Coupar"),
        ("4 Mill Lane, Coupar, Fife", "Coupar"),
        ("4 Mill Lane, Cupar, Fyfe", "Cupar"),
        ("4 Mill Lane, St Mary, Minor, Fife", "St Mary, Minor"),
        (None, None),
    ],
)
def test_the_parish_in_an_address(address, parish):
    streets = pa.Table.from_pylist([{"town": town, "county": "Fife"} for town in ("Cupar", "St Mary, Minor")], STREETS)
    assert _Places(streets).parish_in(pa.chunked_array([[address]], pa.string())).to_pylist() == [parish]


@pytest.mark.parametrize(
    ("roles", "listed"),
    [("birth.child:death.deceased", "birth_death"), ("census_1871.person:census_1881.person", "census_1871_1881")],
)
def test_two_roles_give_the_pairs_of_the_listed_task(run, roles, listed):
    pd.testing.assert_frame_equal(run.true_pairs(roles), run.true_pairs(listed))


def test_the_pairs_of_two_roles_are_those_of_each_person(run):
    truth = run.mentions.assign(person=run.true_clusters().array)
    deaths, brides, mothers = (
        truth.query("record_type == @kind and role == @role").groupby("person")["record_id"].agg(list)
        for kind, role in (("death", "deceased"), ("marriage", "bride"), ("birth", "mother"))
    )
    due = {(death, wedding) for person, own in deaths.items() for death in own for wedding in brides.get(person, ())}
    assert as_set(run.true_pairs("death.deceased:marriage.bride")) == due != set()
    assert run.score("marriage.bride:death.deceased", due) == Score(len(due), 0, 0)
    due = {pair for own in mothers for pair in combinations(own, 2)}
    assert as_set(run.true_pairs("birth.mother:birth.mother")) == due
    assert run.score("birth.mother:birth.mother", [pair[::-1] for pair in due]).f1 == 1


def test_between_two_roles_of_one_kind_the_order_counts(run):
    true = run.true_pairs("birth.child:birth.mother")
    assert run.score("birth.child:birth.mother", true).f1 == 1
    assert run.score("birth.mother:birth.child", true).f1 == 0


@pytest.mark.parametrize(
    ("task", "cause"),
    [
        ("marriage.bride", "nor two roles such as"),
        ("marriage.wife:death.deceased", "the role 'wife' is not one of groom, bride"),
        ("birth.child:census_1891.person", "'census_1891' is not one of birth, death, marriage, census_1871"),
    ],
)
def test_an_unknown_task_is_refused(run, task, cause):
    with pytest.raises(ValipopError, match=cause):
        run.true_pairs(task)


@pytest.fixture(scope="module")
def scored(run):
    """Three true pairs, one of them given twice and turned, and a false one."""
    (a, x), (b, y), (c, z) = run.true_pairs("birth_death")[["left", "right"]].to_numpy()[[0, 50, 100]]
    return pd.DataFrame([(a, x, 9), (b, y, 2), (a, y, 2), (c, z, -1), (x, a, 0)], columns=["left", "right", "score"])


@pytest.mark.parametrize(
    "as_given",
    [
        lambda frame: frame,
        lambda frame: frame.set_axis(["unique_id_l", "unique_id_r", "match_weight"], axis=1).assign(gamma=1),
        lambda frame: frame.set_index(["left", "right"]).rename_axis([None, None])["score"],
        lambda frame: frame.set_index(["left", "right"]).rename_axis([None, None]).assign(surname=1, year=0),
    ],
    ids=["ours", "Splink", "recordlinkage's series", "recordlinkage's frame"],
)
def test_a_curve_worked_by_hand(run, scored, as_given):
    curve, due = run.curve("birth_death", as_given(scored)), len(run.true_pairs("birth_death"))
    rows = [(-1, 3 / 4, 3 / due, 6 / (4 + due)), (2, 2 / 3, 2 / due, 4 / (3 + due)), (9, 1, 1 / due, 2 / (1 + due))]
    assert list(curve) == ["threshold", "precision", "recall", "f1"] and np.allclose(curve, rows)


def test_a_curve_needs_scores_and_the_tasks_records(run, scored):
    assert run.curve("birth_death", scored[:0]).empty
    for task, frame, cause in [
        ("birth_death", scored[["left", "right"]], "needs the columns left, right and score"),
        ("birth_death", scored.assign(score=[1, None, 1, 1, 1]), "is not a number"),
        ("siblings", scored, "joins a birth to a birth"),
    ]:
        with pytest.raises(ValipopError, match=cause):
            run.curve(task, frame)


@pytest.mark.parametrize("by", ["sex", "social_class", "immigrant", "moved", "name_frequency"])
def test_recall_by_group_shows_a_linker_that_misses_one_group(run, by):
    run, task = RunInMemory(run.stages), "census_1871_1881"
    people = run.people = run.people.assign(
        social_class=pd.Categorical.from_codes(run.people.index % 3 - 1, ["I", "V"])
    )
    names = people["forename"].astype(str) + "/" + people["surname"].astype(str)
    label, members = {
        "social_class": ("none", people["social_class"].isna()),
        "sex": ("F", people["sex"] == "F"),
        "immigrant": (True, people["immigration_date"].notna()),
        "moved": (True, people["id"].isin(run.residences.query("person_id.duplicated()")["person_id"])),
        "name_frequency": ("1", ~names.duplicated(keep=False)),
    }[by]
    true = run.true_pairs(task)
    missed = members[true["left_id"]].to_numpy()
    table = run.score(task, true[~missed], by=by)
    assert table.loc[label].tolist() == [missed.sum(), missed.sum(), 0] and table["pairs"].sum() == len(true)
    assert set(table.drop(label)["recall"]) == {1}


def test_an_unknown_group_is_refused(run):
    with pytest.raises(ValipopError, match="'age' is not among this run's groups: sex"):
        run.score("siblings", [], by="age")
