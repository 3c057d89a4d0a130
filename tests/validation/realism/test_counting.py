"""Each mark, in a small case that is worked by hand. Cases are repeated, since a mark needs twenty."""

import pandas as pd
import pytest

from tests.support.families import Family
from tests.support.paths import SHARED, needs_shared
from tests.support.realism import assert_like_real, lives_of
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism import errors, households, lives, names, seasons
from valipop_core.validation.realism.marks import MEAN, Mark


def counted(marks, subject):
    return {key: mark.of(subject) for key, mark in marks.items()}


def test_weddings():
    family = Family()
    for _ in range(20):
        for groom, bride, first_birth in (
            ("1882-01-02", "1882-01-02", "1900-07-01"),  # Both are a day short of 18, and wait 181 days.
            ("1882-01-01", "1880-01-01", "1900-11-01"),  # 304 days
            ("1870-01-01", "1876-01-01", "1902-01-01"),  # 730 days
            ("1870-01-01", "1870-01-01", "1899-01-01"),  # The child came first, so there is no wait.
            ("1850-01-01", "1850-01-01", None),
        ):
            spouses = family.person("M", groom), family.person("F", bride)
            couple = family.couple(*spouses, first_birth or "1900-01-01", married="1900-01-01")
            if first_birth:
                family.person("F", first_birth, parents=couple)
    # Wed too early, too late, abroad and never.
    for married, came in (("1899-12-31", None), ("1910-01-01", None), ("1901-01-01", "1905-01-01"), (None, None)):
        spouses = (family.person(sex, "1884-01-01", came=came) for sex in "MF")
        family.couple(*spouses, "1911-01-01", married=married)
    due = {"wait": 9.99, "wait under 8": 33.33, "wait of 8-12": 33.33, "wait of 13-24": 33.33, "wait over 24": 0}
    due |= {"brides' lower quartile": 20, "brides' median": 24, "brides' upper quartile": 30}
    due |= {"young brides": 20, "young grooms": 20, "old brides": 20, "childless": 20}
    found = counted(lives.MARKS, lives_of(family.population(), 1900, 1909))
    assert {key: found[key] for key in due} == pytest.approx(due, abs=0.01)
    assert found["first month"] is None


def test_infants_and_the_next_birth():
    family = Family()
    for _ in range(20):
        couple = family.couple(family.person("M", "1875-01-01"), family.person("F", "1875-01-01"), "1901-01-01")
        family.person("M", "1901-01-01", died="1901-01-07", parents=couple)
        family.person("M", "1902-01-01", died="1902-01-08", parents=couple)
        for _twin in range(2):
            family.person("F", "1903-01-01", died="1904-01-01", parents=couple)  # They live a whole year.
        family.person("F", "1905-07-01", died="1905-07-29", parents=couple)
    found = counted(lives.MARKS, lives_of(family.population(), 1900, 1909))
    due = {"first week": 100 / 3, "first month": 200 / 3, "after a death": 12, "after a survivor": 30}
    assert {key: found[key] for key in due} == pytest.approx(due, abs=0.05)


def test_a_season_allows_for_the_lengths_of_the_months():
    family = Family()
    days = pd.date_range("1901-01-01", "1904-12-31")
    for born in [*days, *days[days.month == 4]]:
        family.person("F", str(born.date()))
    family.couple(0, 1, "1930-01-01")
    usual = 1461 / (1461 + 120)
    found = counted(seasons.MARKS, lives_of(family.population(), 1901, 1904))
    assert found == pytest.approx({"fewest births": usual, "most births": 2 * usual}, abs=0.001)


def test_households():
    homes = [
        [("head", 65)],
        [("head", 24)],
        [("head", 70), ("wife", 20), ("servant", 15), ("servant", None), ("visitor", 25)],
        [("head", 66), ("niece", 19), ("lodger", 40), ("stepson", 22), *[("son", 5)] * 6],
    ]
    rows = [(home, *person) for home, members in enumerate(homes * 20) for person in members]
    census = pd.DataFrame(rows, columns=households.COLUMNS).astype({"age": "Int64"})
    due = {"size": 17 / 4, "of one": 50, "of ten": 25, "servant": 25, "lodger": 25, "kin": 25}
    due |= {"servants' age": 15, "lodgers' age": 40, "young alone": 100 / 3, "old alone": 100 / 3}
    assert counted(households.MARKS, census) == pytest.approx(due)
    assert set(counted(households.MARKS, census[:0]).values()) == {None}


def test_names():
    # Half of the sons have the father's name. Chance would give (1/2 + 1/4 + 1/4 + 0) / 4, which is a quarter.
    sons = [("M", "John", "John"), ("M", "Hugh", "Hugh"), ("M", "John", "Adam"), ("M", "Adam", "Noah")]
    daughters = [("F", f"Name{number} Ann", "Name0 Ann") for number in range(20)]
    people = pd.DataFrame(sons * 5 + daughters, columns=["sex", "forename", "parents_forename"])
    assert counted(names.MARKS, people) == pytest.approx({"sons": 2, "daughters": 1, "men": 100, "women": 50})


def test_heaping_is_counted_from_23_to_62():
    assert errors.HEAPING.of(pd.DataFrame({"age": range(100)})) == 100
    assert errors.HEAPING.of(pd.DataFrame({"age": [20, 23, 30, 62, 60, 65, None] * 5}, dtype="Int64")) == 250


@needs_shared
def test_cornwalls_figures_are_what_its_transcript_gives():
    district = read_transcript(SHARED / "census/freecen_1851_cornwall.csv").people
    for mark in households.MARKS.values():
        assert round(mark.of(district), 1) == mark.real[households.CORNWALL], mark.label
    assert round(errors.HEAPING.of(district)) == errors.HEAPING.real[households.CORNWALL]


def test_a_figure_beyond_chance_is_not_like_the_real_ones():
    cases = [0, 2] * 200  # Their mean is 1, with a standard error of 0.05.
    assert_like_real(Mark("Near", MEAN, list, {"here": 1.1, "there": 3}), cases)
    for real in (0.7, 1.3):
        with pytest.raises(AssertionError, match="is not in"):
            assert_like_real(Mark("Far", MEAN, list, {"here": real}), cases)
