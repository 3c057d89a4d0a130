"""The marks of place, in cases worked by hand and in the real transcripts. A mark needs twenty cases."""

import pandas as pd
import pytest

from tests.support.families import Family
from tests.support.paths import SHARED, needs_shared
from tests.support.places import along_a_meridian
from tests.support.realism import lives_of
from valipop_core.inputs.parish_table import read_parish_table
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism import places


def test_a_census():
    rows = [
        (0, "head", 49, "Ash", "1 Fore Street", "At 0", "At 0"),
        (0, "wife", 30, "Ash", "1 Fore Street", "At 0", "abroad"),
        (0, "son", 5, "Ash", "1 Fore Street", "At 0", "At 0"),
        (0, "daughter", 15, "Ash", "1 Fore Street", "At 0", "At 6"),
        (0, "daughter", 4, "Ash", "1 Fore Street", "At 0", "At 0"),
        (0, "servant", 14, "Elm", "1 Fore Street", "At 0", "At 6"),
        (1, "head", 50, "Ash", "12 Fore Street", "At 0", "At 6"),
        (1, "son", 19, "Ash", "12 Fore Street", "At 0", "At 0"),
        (2, "head", 20, "Ash", "2 Fore Street", "At 6", "At 30"),
        (3, "head", 31, "Oak", "2 Back Lane", "At 6", "At 0"),
    ]
    census = pd.DataFrame([(row[0] + 4 * i, *row[1:]) for i in range(20) for row in rows], columns=places.COLUMNS)
    census = places.with_distances(census, along_a_meridian(0, 6, 30))
    due = {"children born here": 50, "adults born here": 100 / 3, "siblings": 50, "street": 100 * 20 / 79}
    due |= {"adults' distance": 6, "adults nearby": 75, "servants' distance": 6}
    due |= {"within 5": 25, "within 10": 75, "within 50": 100, "spouses": 0}
    # One parish has 40 Ashes, and the other has 20 and 20 Oaks. So half the pairs between them are namesakes.
    due["surnames"] = (40 * 39 + 2 * 20 * 19) / (2 * 40 * 39) / 0.5
    assert {key: mark.of(census) for key, mark in places.MARKS.items()} == pytest.approx(due, rel=1e-4)
    assert places.MARKS["surnames"].of(census.assign(parish="At 0")) is None


def test_spouses_who_always_share_a_birthplace_have_a_kappa_of_1_and_those_who_never_do_of_less_than_0():
    couples = pd.DataFrame({"household_id": [*range(20)] * 2, "relation": ["head"] * 20 + ["wife"] * 20})
    assert places.MARKS["spouses"].of(couples.assign(birthplace=[*"AB" * 20])) == 1
    assert places.MARKS["spouses"].of(couples.assign(birthplace=[*"AB" * 10, *"BA" * 10])) == -1


def test_only_married_heads_who_are_in_both_censuses_count_as_moving_house():
    kinds = [("head", "married")] * 4 + [("head", "widowed"), ("wife", "married")]
    earlier = pd.DataFrame([(i, *kinds[i % 6], "1 Fore Street") for i in range(60)], columns=places.DECADE_COLUMNS)
    later = earlier.assign(address=earlier["address"].where(earlier.index % 6 == 0, "2 Fore Street"))
    assert places.MOVED_HOUSE.of((earlier, later[later.index % 6 != 3][::-1])) == pytest.approx(200 / 3)


def test_weddings():
    family = Family()

    def child_of(man, woman, sex):
        return family.person(sex, "1875-01-01", parents=family.couple(man, woman, "1875-01-01"))

    def founder(sex):
        return family.person(sex, "1850-01-01")

    for _ in range(10):
        grandparents = founder("M"), founder("F")
        uncle, aunt = (child_of(*grandparents, sex) for sex in "MF")
        cousins = child_of(uncle, founder("F"), "M"), child_of(founder("M"), aunt, "F")
        strangers = ((founder("M"), founder("F")) for _ in range(3))
        for her_parish, (groom, bride) in zip((0, 0, 0, 1), (cousins, *strangers), strict=True):
            family.couple(groom, bride, "1899-01-01", married="1899-01-01")
            family.lives_in(0, "1875-01-01", groom)
            family.lives_in(her_parish, "1875-01-01", bride)
        family.lives_in(0, "1899-01-01", bride)
    lives = lives_of(family.population())
    assert (places.ONE_PARISH.of(lives), places.FIRST_COUSINS.of(lives)) == (75, 25)


@needs_shared
@pytest.mark.parametrize(
    ("source", "year", "piece"),
    [
        (places.CORNWALL, 1851, "ho511906"),
        (places.EAST_CORNWALL, 1841, "ho410133"),
        (places.NORTH_CORNWALL, 1841, "ho410140"),
    ],
    ids=["1851", "east", "north"],
)
def test_the_real_figures_are_what_the_transcripts_give(source, year, piece, tmp_path):
    parishes, _ = read_parish_table(SHARED / "places/cornwall.csv", "cornwall.csv")
    header, *lines = (SHARED / f"census/freecen_{year}_cornwall.csv").read_text().splitlines(keepends=True)
    (tmp_path / "piece.csv").write_text("".join([header, *(line for line in lines if line.startswith(piece))]))
    district = read_transcript(tmp_path / "piece.csv", parishes.names).people
    census = places.with_distances(district, parishes)
    real = {key: mark.real[source] for key, mark in places.MARKS.items() if source in mark.real}
    assert {key: round(places.MARKS[key].of(census), {"surnames": 1, "spouses": 2}.get(key)) for key in real} == real
