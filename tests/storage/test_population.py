from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq
import pytest

from tests.support.families import Family, day
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_people, write_population


@pytest.fixture
def stored(tmp_path):
    """An untracked founder, a founder who dies, their child, an immigrant who leaves and an invented parent."""
    family = Family()
    man, woman = family.person("M", "1900-05-01"), family.person("F", "1920-01-01", died="1970-01-01")
    family.person("F", "1951-01-01", parents=family.couple(man, woman, "1945-01-01"))
    family.person("M", "1930-01-01", came="1955-01-01", left="1958-01-01")
    family.person("M", "1890-01-01", died="1940-01-01", resident=False)
    population = family.population()
    people = replace(
        population.people,
        founding_date=np.array([day("1950-01-01")] * 2 + [NEVER] * 3),
        untracking_date=np.array([day("1960-05-01")] + [NEVER] * 4),
        location=np.array([1, 0, 0, 1, NOBODY]),
        locations=("Fife", "Skye"),
    )
    write_population(replace(population, people=people), tmp_path / "people", tmp_path / "partnerships")
    return people, tmp_path / "people"


def test_entrance_exit_and_location_are_stored_for_every_resident(stored):
    people, path = stored
    rows = pq.read_table(path, columns=["location", "entrance_date", "exit_date"]).to_pylist()
    assert [" ".join(map(str, row.values())) for row in rows] == [
        "Skye 1950-01-01 1960-05-01",
        "Fife 1950-01-01 1970-01-01",
        "Fife 1951-01-01 None",
        "Skye 1955-01-01 1958-01-01",
        "None None None",
    ]
    again = read_people(path)
    for name in ("founding_date", "untracking_date", "location", "locations"):
        assert np.array_equal(getattr(again, name), getattr(people, name)), name
    assert again.present_on(day("1950-01-01")).tolist() == [True, True, False, False, False]


def test_a_file_without_those_columns_still_opens(stored):
    people, path = stored
    write_table(pq.read_table(path).drop_columns(["location", "entrance_date", "exit_date"]), path)
    older = read_people(path)
    assert np.array_equal(older.entry[:3], people.birth_date[:3])
    assert (older.location == NOBODY).all() and older.locations == ()
