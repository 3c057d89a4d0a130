import math
import re
import runpy
import sys

import pandas as pd
import pytest

from tests.support.paths import PROJECT
from tests.support.runs import simulated
from valipop_core import Score, ValipopError, open_run, score_pairs

EXAMPLE = PROJECT / "examples/link_births_to_deaths.py"


@pytest.fixture(scope="module")
def run():
    return simulated(t0_pop_size=1000)


def test_a_score_counts_each_pair_once():
    score = score_pairs([(1, 2), (2, 1), (3, 4), (5, 6)], pd.DataFrame({"a": ["2", "4", "7", "8"], "b": [1, 3, 8, 9]}))
    assert (score, score.precision, score.recall, score.f1) == (Score(2, 1, 2), 2 / 3, 1 / 2, 4 / 7)
    assert score_pairs([(2, 1)], [(1, 2)], ordered=True) == Score(0, 1, 1)
    nothing = score_pairs([], [(1, 2)])
    assert math.isnan(nothing.precision) and (nothing.recall, nothing.f1) == (0, 0)


@pytest.mark.parametrize("pairs", [[(1, 2, 3)], [(1, None)], [(1, "b")], [(1, 2.5)]])
def test_what_is_not_a_pair_is_refused(pairs):
    with pytest.raises(ValipopError, match="two"):
        score_pairs(pairs, [(1, 2)])


def test_the_frames_agree_with_the_records(run):
    births = run.records("birth")
    people = run.people.loc[births["ID"].astype(int)]
    assert people["forename"].tolist() == births["child's forname(s)"].tolist()
    assert people["birth_date"].dt.year.tolist() == births["birth year"].astype(int).tolist()
    assert people["mother_id"].tolist() == births["MOTHER_IDENTITY"].astype(int).tolist()
    first = run.addresses.drop_duplicates("person_id").set_index("person_id").loc[people["id"]]
    homes = first["house_number"].astype(str) + " " + first["road"] + ", " + first["suburb"] + ", " + first["town"]
    assert homes.tolist() == births["address"].tolist()
    assert set(run.partnerships["id"]) >= set(run.roles.query("record_type == 'marriage'")["id"])


def test_a_run_scores_pairs_of_its_blind_records(run):
    true = run.true_pairs("birth_death")
    assert run.score("birth_death", true[["right", "left"]].to_numpy()[10:]) == Score(len(true) - 10, 0, 10)
    with pytest.raises(ValipopError, match="record_id"):
        run.score("birth_death", true[["left_id", "right_id"]])
    with pytest.raises(ValipopError, match="siblings"):
        run.true_pairs("cousins")
    with pytest.raises(ValipopError, match="not a finished run"):
        open_run(PROJECT)


def test_the_splink_example(run, monkeypatch, capsys):
    pytest.importorskip("splink")
    monkeypatch.setattr("valipop_core.open_run", lambda _: run)
    monkeypatch.setattr(sys, "argv", ["example", "a run"])
    runpy.run_path(EXAMPLE, run_name="__main__")
    # The records have no errors, so only namesakes among siblings and cousins can mislead a linker.
    assert float(re.fullmatch(r"precision \S+, recall \S+, F1 (\S+)\n", capsys.readouterr().out)[1]) > 0.95
