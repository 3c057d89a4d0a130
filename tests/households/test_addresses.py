"""Addresses without local lives."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.support.families import Family, day
from tests.support.households import (
    ISLAND,
    anywhere,
    assert_no_address_is_shared,
    everyone_lives,
    stays_of,
    with_columns,
)
from tests.support.places import along_a_meridian
from tests.support.runs import SEED, run
from valipop_core.errors import ValipopError
from valipop_core.households.abodes import first_numbers, require_own_addresses
from valipop_core.households.addresses import draw_addresses
from valipop_core.households.events import couples_of
from valipop_core.households.homes import Homes, follow_households
from valipop_core.households.machinery.lives import lives_in
from valipop_core.inputs.geography import STREETS, Geography
from valipop_core.numerics.arrays import NOBODY
from valipop_core.population.spells import Spells

END = day("1980-01-01")
SMALL = {"t0_pop_size": 1000}


def homes_of(population):
    return follow_households(lives_in(population, couples_of(population, SEED), {}, END, SEED))[0]


def first_streets(count, **columns):
    return with_columns(ISLAND._replace(streets=ISLAND.streets[:count]), **columns)


def kilometres(one, other):
    (y1, x1), (y2, x2) = (np.radians(place[["latitude", "longitude"]].to_numpy()).T for place in (one, other))
    return 6371 * np.arccos(np.minimum(np.sin(y1) * np.sin(y2) + np.cos(y1) * np.cos(y2) * np.cos(x1 - x2), 1))


def law_of_moves(distance):
    steps = np.floor(distance / 3)
    return stats.poisson.cdf(steps - 1, 6.5) + stats.poisson.pmf(steps, 6.5) * (distance / 3 - steps)


@pytest.mark.parametrize("changes", [{}, {"initial_population": "structure", "tS": "1860-01-01", "untracking_age": 70}])
@pytest.mark.parametrize("local_lives", [False, True])
def test_everyone_is_housed_with_their_family(changes, local_lives):
    population = run(**changes, **SMALL)[2] if local_lives else anywhere(**changes, **SMALL)
    people, couples, stays = population.people, population.partnerships, stays_of(population, {}, ISLAND)
    assert_no_address_is_shared(stays)
    first = stays.groupby("person_id")["begin"].min()
    assert (
        first.index.tolist() == np.flatnonzero(people.resident).tolist() and (first == people.entry[first.index]).all()
    )
    spells = Spells(draw_addresses(population, {}, *ISLAND[:2], 1, END, SEED)[0], len(people))

    def home(ids, days):
        return spells["home_id"].take(spells.rows(ids, days)).to_numpy()

    born = np.flatnonzero(people.born_here & ~people.from_structure & (people.mother_id != NOBODY))
    born = born[people.exit[born] > people.birth_date[born]]  # Its mother may move on later that day.
    assert (home(born, people.birth_date[born]) == home(people.mother_id[born], people.birth_date[born])).all()
    here = people.resident[couples.male_id] & people.resident[couples.female_id] & ~couples.adulterous
    man, woman, parting = couples.male_id[here], couples.female_id[here], couples.separation_date[here]
    begin = np.max([couples.start_date[here], people.entry[man], people.entry[woman]], axis=0)
    last = np.min([parting, people.exit[man], people.exit[woman]], axis=0) - 1
    for days in (begin, np.maximum(begin, last)):
        assert (home(man, days) == home(woman, days))[begin < parting].all()
    parted = parting < np.minimum(people.exit[man], people.exit[woman])
    assert parted.any() and (home(man[parted], parting[parted]) != home(woman[parted], parting[parted])).all()


@pytest.mark.parametrize("place", [(48, -25), (-17, 180)], ids=["atlantic", "180th meridian"])
def test_moves_follow_the_distance_law(place):
    """The streets are strewn over a square of 90 km, so that one is at every distance."""
    population, (north, east) = anywhere(), np.random.default_rng(SEED).uniform(-0.4, 0.4, (2, len(ISLAND.streets)))
    east = place[1] + east / np.cos(np.radians(place[0]))
    streets = with_columns(ISLAND, latitude=place[0] + north, longitude=(east + 180) % 360 - 180, abodes=1000)
    origin = homes_of(population).origin
    homes = stays_of(population, {}, streets).drop_duplicates("home_id").set_index("home_id")
    moved = homes.index[origin[homes.index] != NOBODY]
    moved = moved[np.isin(origin[moved], homes.index)]
    assert len(moved) > 30_000
    assert stats.kstest(kilometres(homes.loc[moved], homes.loc[origin[moved]]), law_of_moves).pvalue > 1e-4
    newcomers = homes.loc[origin[homes.index] == NOBODY, "street_id"]
    assert stats.chisquare(np.bincount(newcomers, minlength=len(north))).pvalue > 1e-4


def test_the_law_also_holds_among_a_table_of_parishes():
    """They lie 200 m apart, so that one is at every distance."""
    population, line = anywhere(**SMALL), along_a_meridian(*np.arange(1000) / 5)
    stays = stays_of(population, {}, Geography(STREETS.empty_table(), line, []))
    assert_no_address_is_shared(stays)
    along = stays.drop_duplicates("home_id").set_index("home_id")["town"].str.removeprefix("At ").astype(float)
    moves = abs(along - along.reindex(homes_of(population).origin[along.index]).to_numpy()).dropna()
    ends = np.array([0, 12, 15, 18, 21, 24, 27, 30, 300]) + 0.1
    found, shares = np.histogram(moves, [0, *ends[1:]])[0], np.diff([0, *law_of_moves(ends[1:])])
    assert len(moves) > 2000 and stats.chisquare(found, shares * len(moves)).pvalue > 1e-4


def test_the_error_names_a_factor_that_is_enough():
    population, streets = anywhere(**SMALL), first_streets(40, abodes=7)
    with pytest.raises(ValipopError, match="run out: the geography has 280") as error:
        stays_of(population, {}, streets)
    factor = float(re.search(r"over_sized_geography_factor=(\S+)", str(error.value))[1])
    stays = stays_of(population, {}, streets, factor)
    assert_no_address_is_shared(stays)
    assert stays["house_number"].between(1, np.ceil(7 * factor)).all()
    with pytest.raises(ValipopError):
        stays_of(population, {}, streets, factor * 0.7)


def test_a_shared_address_fails_the_stage():
    streets, one = first_streets(2, road="A").streets, np.ones(2, int)
    require_own_addresses(Homes(np.array([0, 6]), np.array([5, 9]), one, one, one), streets, np.arange(2), one)
    with pytest.raises(ValipopError, match="such as home 1"):
        require_own_addresses(Homes(np.array([0, 5]), np.array([5, 9]), one, one, one), streets, np.arange(2), one)


def test_the_lowest_empty_house_is_taken():
    family = Family()
    for born, died in (
        ("1900", "1910"),
        ("1901", "1905"),
        ("1902", None),
        ("1905", None),
        ("1920", None),
        ("1921", None),
    ):
        family.person("M", "1870-01-01", died and f"{died}-01-01", came=f"{born}-01-01")
    family.couple(0, 1, None)
    streets = first_streets(1, numbering_offset=10)
    assert stays_of(family.population(), everyone_lives(alone=1), streets)["house_number"].tolist() == [
        11,
        12,
        13,
        14,
        11,
        12,
    ]


def test_pieces_of_one_street_share_no_house_number():
    streets = first_streets(4, road=["A", "A", "B", "A"], abodes=[5, 5, 5, 5], numbering_offset=[0, 5, 0, 0]).streets
    assert first_numbers(streets, 1).tolist() == [1, 11, 1, 6]
    assert first_numbers(streets, 1.1).tolist() == [1, 13, 1, 7]


@pytest.mark.parametrize("streets", [ISLAND.streets, STREETS.empty_table()], ids=["given", "made up"])
def test_a_location_that_names_a_town_or_county_houses_people_there(streets):
    population = anywhere(**SMALL)
    location = (population.people.random_key % np.uint64(3)).astype(np.int32)
    people = replace(population.people, location=location, locations=("dunhallow", "Midvale", "Atlantis"))
    population = replace(population, people=people)
    homes = stays_of(population, {}, ISLAND._replace(streets=streets)).drop_duplicates("home_id")
    zone = location[homes_of(population).founder[homes["home_id"]]]
    assert set(homes["town"][zone == 0]) == {"Dunhallow"} and set(homes["county"][zone == 1]) == {"Midvale"}
    assert set(homes["county"][zone == 2]) == set(ISLAND.parishes.counties) != {"Midvale"}
