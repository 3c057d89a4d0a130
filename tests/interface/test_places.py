"""`run.parishes` and `run.residences`. A stored run's are compared with them in tests/workflow/."""

import shutil

import pytest

from tests.interface.test_simulate import SMALL
from tests.support.runs import simulated
from valipop_core import ValipopError, simulate


def test_every_resident_has_a_parish_from_their_first_day():
    run = simulated(t0_pop_size=1000)
    assert list(run.parishes) == ["name", "latitude", "longitude", "county"]
    assert run.parishes.set_index("name").loc["Aldermouth", "county"] == "Westmark"
    assert list(run.residences) == ["person_id", "from_date", "parish"]
    assert list(run.residences["parish"].cat.categories) == list(run.parishes["name"])
    first, residents = run.residences.drop_duplicates("person_id"), run.people.query("resident")
    assert first["person_id"].tolist() == residents["id"].tolist() and len(first) < len(run.residences)
    assert first["from_date"].tolist() == residents["entrance_date"].tolist()


def test_a_table_of_one_parish_whose_name_stays_text(inputs, caplog):
    (inputs / "annotations/geography/parishes.csv").write_text("name,lat,lon\n007,50,-5\n")
    (inputs / "moves/rate").mkdir(parents=True, exist_ok=True)
    (inputs / "moves/rate/all.txt").write_text("YEAR\t1850\nDATA\n0+\t0.05\n")
    run = simulate(inputs, **SMALL, seed=1)
    assert set(run.residences["parish"]) == {"007"} and run.residences["person_id"].is_unique
    assert "moves/rate: these tables have no effect, because everyone lives in one parish." in caplog.text


def test_a_run_without_residences_says_why(inputs):
    national = simulate(inputs, **SMALL, seed=1, local_lives=False)
    shutil.rmtree(inputs / "annotations/geography")
    placeless = simulate(inputs, **SMALL, seed=1)
    assert (len(national.parishes), len(placeless.parishes)) == (88, 0)
    for run, reason in ((national, "local_lives=true"), (placeless, "no annotations/geography")):
        with pytest.raises(ValipopError, match=f"has no residences.*{reason}"):
            _ = run.residences
