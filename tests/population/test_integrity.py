"""Each rule must catch a breach that is planted in a sound family."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.families import Family, day
from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.integrity import Limits, breaches, check_integrity

LIMITS = Limits(gestation=266, spacing=300, end=day("2000-01-01"))
GRANDFATHER, GRANDMOTHER, FATHER, AUNT, MOTHER, UNCLE, SON, DAUGHTER, COUSIN, MAN, WOMAN = range(11)
PARENTS = 1


@pytest.fixture
def family():
    family = Family()
    elders = family.couple(family.person("M", "1870-01-01"), family.person("F", "1872-01-01"), "1900-01-01")
    for sex, born in (("M", "1900-01-01"), ("F", "1902-01-01")):
        family.person(sex, born, parents=elders)
    family.couple(FATHER, family.person("F", "1903-01-01"), "1925-01-01", married="1922-01-01", separated="1930-01-01")
    theirs = family.couple(family.person("M", "1899-01-01"), AUNT, "1926-01-01")
    for sex, born, parents in (("M", "1925-01-01", PARENTS), ("F", "1927-01-01", PARENTS), ("F", "1926-01-01", theirs)):
        family.person(sex, born, parents=parents)
    family.person("M", "1901-01-01")
    family.person("F", "1904-01-01")
    return family


def broken(family, limits=LIMITS):
    return " / ".join(breach.rule for breach in breaches(family.population(), limits))


def test_the_family_is_sound_even_with_twins_a_posthumous_child_and_adultery(family):
    family.person("F", "1925-01-01", parents=PARENTS)
    family.person("M", "1928-01-01", parents=family.couple(FATHER, WOMAN, "1928-01-01", adulterous=True))
    family.people[UNCLE]["death_date"] = day("1927-06-01")
    family.person("M", "1928-01-01", parents=2)
    assert broken(family) == ""


@pytest.mark.parametrize(
    ("person", "column", "value", "rule"),
    [
        (SON, "mother_id", 99, "every id resolves"),
        (SON, "partnership_id", -2, "every id resolves"),
        (SON, "father_id", MAN, "parents are its partnership's"),
        (MOTHER, "male", True, "a man and a woman"),
        (MAN, "death_date", "1900-01-01", "dies before birth"),
        (MAN, "immigration_date", "1900-01-01", "before arriving"),
        (MAN, "death_date", "2000-01-01", "on or after tE"),
        (MOTHER, "death_date", "1926-12-31", "a mother is alive"),
        (MOTHER, "emigration_date", "1926-12-31", "a mother is alive"),
        (MOTHER, "immigration_date", "1925-01-02", "a mother is alive"),
        (FATHER, "death_date", "1926-04-01", "a father is alive"),
        (FATHER, "immigration_date", "1924-06-01", "a father is alive"),
        (DAUGHTER, "birth_date", "1925-10-27", "min_birth_spacing"),
        (MOTHER, "birth_date", "1906-01-02", "at least 16"),
        (MOTHER, "immigration_date", "1923-01-01", "nobody acts"),
        (MOTHER, "death_date", "1929-01-01", "nobody acts"),
        (UNCLE, "emigration_date", "1940-01-01", "only by death or separation"),
        (SON, "adulterous", True, "marked adulterous"),
    ],
)
def test_a_changed_person_is_caught(family, person, column, value, rule):
    family.people[person][column] = day(value) if isinstance(value, str) else value
    assert rule in broken(family)


@pytest.mark.parametrize(
    ("column", "value", "rule"),
    [
        ("female_id", -1, "every id resolves"),
        ("marriage_date", "1931-01-01", "before the partnership ends"),
        ("separation_date", "1926-01-01", "after its last birth"),
    ],
)
def test_a_changed_partnership_is_caught(family, column, value, rule):
    family.couples[PARENTS][column] = day(value) if isinstance(value, str) else value
    assert rule in broken(family)


@pytest.mark.parametrize(
    ("couple", "rule"),
    [
        ((FATHER, WOMAN, "1932-01-01", "1929-01-01"), "after each earlier partnership"),
        ((MAN, MOTHER, "1932-01-01", "1929-01-01"), "after each earlier partnership"),
        ((UNCLE, WOMAN, "1932-01-01", "1931-01-01"), "two marriages"),
        ((MAN, WOMAN, "1932-01-01", None, None, True), "marked adulterous"),
        *(((SON, her, "1950-01-01"), "not kin") for her in (MOTHER, GRANDMOTHER, DAUGHTER, AUNT, COUSIN)),
        *(((him, DAUGHTER, "1950-01-01"), "not kin") for him in (FATHER, GRANDFATHER)),
        ((FATHER, COUSIN, "1950-01-01"), "not kin"),
        ((GRANDFATHER, MOTHER, "1950-01-01"), "former partner"),
        ((UNCLE, GRANDMOTHER, "1950-01-01"), "former partner"),
    ],
)
def test_an_added_partnership_is_caught(family, couple, rule):
    family.couple(*couple)
    assert rule in broken(family)


@pytest.mark.parametrize(
    ("man", "woman", "is_barred"),
    [
        (SON, COUSIN, False),
        *((SON, her, True) for her in (MOTHER, GRANDMOTHER, DAUGHTER, AUNT)),
        *((him, DAUGHTER, True) for him in (FATHER, GRANDFATHER)),
        (FATHER, COUSIN, True),
    ],
)
def test_cousin_marriage_allows_first_cousins_and_no_nearer_kin(family, man, woman, is_barred):
    family.couple(man, woman, "1950-01-01", "1950-01-01")
    assert ("not kin" in broken(family, replace(LIMITS, cousins_may_marry=True))) == is_barred


@pytest.mark.parametrize(("first", "second"), [(MOTHER, DAUGHTER), (DAUGHTER, MOTHER), (DAUGHTER, None)])
def test_a_former_partners_child_parent_or_sibling_is_caught(family, first, second):
    second = family.person("F", "1928-01-01", parents=PARENTS) if second is None else second
    family.couple(MAN, first, "1948-01-01", "1948-01-01", separated="1949-01-01")
    family.couple(MAN, second, "1951-01-01", "1951-01-01")
    assert broken(family) == "nobody partners a former partner's parent, child or sibling"


def test_a_couple_with_neither_child_nor_wedding_is_caught(family):
    family.couple(MAN, family.person("F", "1925-01-01"), "1948-01-01")
    assert broken(family) == "a partnership without a child starts at its wedding"


@pytest.mark.parametrize(
    ("person", "untracked", "ids"),
    [(FATHER, "1927-01-01", [[DAUGHTER], [PARENTS]]), (MOTHER, "1930-01-01", [[PARENTS]])],
)
def test_an_event_of_someone_untracked_is_caught(family, person, untracked, ids):
    population = family.population()
    days = np.where(np.arange(len(population.people)) == person, day(untracked), NEVER)
    population = replace(population, people=replace(population.people, untracking_date=days))
    assert [breach.ids.tolist() for breach in breaches(population, LIMITS) if "untracked" in breach.rule] == ids


def test_dying_after_leaving_fails_the_stage(family):
    family.person("M", "1900-01-01", died="1960-01-01", left="1950-01-01")
    with pytest.raises(ValipopError, match="dies after leaving: 1 people, such as id 11"):
        check_integrity(family.population(), LIMITS)


def test_a_breach_in_a_later_batch_is_named_by_its_id(family, monkeypatch):
    monkeypatch.setattr("valipop_core.population.selections.in_batches", lambda rows: in_batches(rows, 2))
    family.people[MAN]["death_date"] = day("1900-01-01")
    family.couple(SON, COUSIN, "1950-01-01", "1950-01-01")
    found = {breach.rule: breach.ids.tolist() for breach in breaches(family.population(), LIMITS)}
    assert found["nobody dies before birth"] == [MAN]
    assert found["partners are not kin as close as first cousins"] == [3]
