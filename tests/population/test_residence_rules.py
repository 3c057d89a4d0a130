"""Each rule of residences must catch a breach that is planted in a sound family."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.families import Family, day
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.integrity import Limits, breaches

HERE, THERE, YONDER, EMPTY = range(4)
LIMITS = Limits(gestation=266, spacing=300, end=day("2000-01-01"), parish_sizes=np.array([1, 1, 1, 0]))
MAN, WOMAN, CHILD, INVENTED, IMMIGRANT = range(5)
APART = {"a couple lives in one parish": [0]}
UNPLACED = "residents, and nobody else, have a parish from their first day"


@pytest.fixture
def family():
    """She joins him at their wedding, they move twice, and she goes home on the day that they part."""
    family = Family()
    man, woman = family.person("M", "1900-01-01", died="1960-01-01"), family.person("F", "1902-01-01")
    family.person("F", "1925-01-01", parents=family.couple(man, woman, "1925-01-01", "1922-01-01", "1940-01-01"))
    family.person("M", "1880-01-01", resident=False)
    family.person("M", "1910-01-01", came="1930-01-01", left="1950-01-01")
    family.lives_in(HERE, "1900-01-01", MAN)
    family.lives_in(THERE, "1902-01-01", WOMAN)
    family.lives_in(HERE, "1922-01-01", WOMAN)
    family.lives_in(YONDER, "1925-01-01", MAN, WOMAN, CHILD)
    family.lives_in(HERE, "1930-01-01", MAN, WOMAN, CHILD, IMMIGRANT)
    family.lives_in(THERE, "1940-01-01", WOMAN)
    return family


def broken(population):
    return {breach.rule: breach.ids.tolist() for breach in breaches(population, LIMITS)}


def test_the_family_is_sound_even_with_a_mistress_in_another_parish(family):
    mistress = family.person("F", "1905-01-01")
    child = family.person("M", "1935-01-01", parents=family.couple(MAN, mistress, "1935-01-01", adulterous=True))
    family.lives_in(THERE, "1905-01-01", mistress)
    family.lives_in(THERE, "1935-01-01", child)
    assert broken(family.population()) == {}


@pytest.mark.parametrize(
    ("parish", "since", "person", "found"),
    [
        (HERE, "1950-01-01", 99, {"every id resolves": [99]}),
        (HERE, "1950-01-01", -1, {"every id resolves": [-1]}),
        *(
            (parish, "1950-01-01", CHILD, {"everyone lives in a parish that has a population": [CHILD]})
            for parish in (EMPTY, -1, 4)
        ),
        (THERE, "1930-01-01", CHILD, {"residences are in order of person and day, with at most one a day": [CHILD]}),
        (THERE, "1929-01-01", IMMIGRANT, {UNPLACED: [IMMIGRANT]}),
        (THERE, "1880-01-01", INVENTED, {UNPLACED: [INVENTED]}),
        (HERE, "1950-01-01", CHILD, {"a move is to another parish": [CHILD]}),
        (THERE, "1960-01-01", MAN, {"nobody moves once dead, gone or untracked": [MAN]}),
        (THERE, "1950-01-01", IMMIGRANT, {"nobody moves once dead, gone or untracked": [IMMIGRANT]}),
        (THERE, "2000-01-01", CHILD, {"nothing is dated on or after tE": [CHILD]}),
        (THERE, "1921-01-01", MAN, APART),
        (THERE, "1939-12-31", MAN, APART),
        (YONDER, "1935-01-01", WOMAN, APART),
    ],
)
def test_an_added_row_is_caught(family, parish, since, person, found):
    family.lives_in(parish, since, person)
    assert broken(family.population()) == found


@pytest.mark.parametrize(
    ("row", "instead", "found"),
    [
        ((IMMIGRANT, "1930-01-01", HERE), None, {UNPLACED: [IMMIGRANT]}),
        ((CHILD, "1925-01-01", YONDER), ("1925-01-02", YONDER), {UNPLACED: [CHILD]}),
        ((CHILD, "1925-01-01", YONDER), ("1925-01-01", THERE), {"a child is born in its mother's parish": [CHILD]}),
        ((WOMAN, "1922-01-01", HERE), ("1922-01-02", HERE), APART),
        ((MAN, "1930-01-01", HERE), ("1930-01-02", HERE), APART),
        ((MAN, "1930-01-01", HERE), ("1930-01-01", THERE), APART),
    ],
)
def test_a_changed_row_is_caught_in_any_batch(family, monkeypatch, row, instead, found):
    monkeypatch.setattr("valipop_core.population.selections.in_batches", lambda rows: in_batches(rows, 2))
    person, since, parish = row
    family.residences.remove((person, day(since), parish))
    if instead:
        family.lives_in(instead[1], instead[0], person)
    assert broken(family.population()) == found


def test_people_out_of_order_are_caught(family):
    population = family.population()
    last_first = population.residences._make(np.roll(column, 1) for column in population.residences)
    (rule,) = broken(replace(population, residences=last_first))
    assert "in order of person" in rule
