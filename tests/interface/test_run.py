import re
import runpy
import sys

import pytest

from tests.support.paths import PROJECT
from tests.support.runs import simulated
from valipop_core import Score, ValipopError, open_run

EXAMPLE = PROJECT / "examples/link_births_to_deaths.py"


@pytest.fixture(scope="module")
def run():
    return simulated(t0_pop_size=1000)


def test_the_frames_agree_with_the_records(run):
    births = run.records("birth")
    people = run.people.loc[births["ID"].astype(int)]
    assert people["forename"].tolist() == births["child's forname(s)"].tolist()
    assert people["birth_date"].dt.year.tolist() == births["birth year"].astype(int).tolist()
    assert people["mother_id"].tolist() == births["MOTHER_IDENTITY"].astype(int).tolist()
    first = run.addresses.drop_duplicates("person_id").set_index("person_id").loc[people["id"]]
    place = (first["suburb"] + ", " + first["town"]).fillna(first["town"] + ", " + first["county"])
    homes = first["house_number"].astype(str) + " " + first["road"] + ", " + place
    assert homes.tolist() == births["address"].tolist()
    assert set(run.partnerships["id"]) >= set(run.roles.query("record_type == 'marriage'")["id"])


def test_a_run_scores_pairs_of_its_blind_records(run):
    true = run.true_pairs("birth_death")
    assert run.score("birth_death", true[["right", "left"]].to_numpy()[10:]) == Score(len(true) - 10, 0, 10)
    with pytest.raises(ValipopError, match="record_id"):
        run.score("birth_death", true[["left_id", "right_id"]])
    compared = true.set_index(["left", "right"]).assign(left_id=0, right_id=1)
    assert run.score("birth_death", compared).f1 == 1
    with pytest.raises(ValipopError, match="record_id"):
        run.score("siblings", [(0, 10**7)])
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
