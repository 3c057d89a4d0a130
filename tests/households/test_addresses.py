import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import stats

from tests.support.families import Family, day
from tests.support.households import everyone_lives
from tests.support.paths import EXAMPLE
from tests.support.runs import SEED, run
from valipop_core.errors import ValipopError
from valipop_core.households.abodes import first_numbers, require_own_addresses
from valipop_core.households.addresses import draw_addresses
from valipop_core.households.events import couples_of
from valipop_core.households.homes import Homes, follow_households
from valipop_core.households.machinery.lives import lives_in
from valipop_core.inputs.geography import STREETS, read_geography
from valipop_core.numerics.arrays import NOBODY
from valipop_core.population.spells import Spells

ISLAND = read_geography(EXAMPLE)[0]
END = day("1980-01-01")
SMALL = {"t0_pop_size": 1000}


def stays_of(population, streets=ISLAND, factor=1, rates=None):
    stays = draw_addresses(population, rates or {}, streets, factor, END, SEED).to_pandas(date_as_object=False)
    stays["begin"] = stays["from_date"].to_numpy("datetime64[D]").astype(int)
    following = stays.groupby("person_id")["begin"].shift(-1) - 1
    stays["end"] = following.fillna(pd.Series(population.people.exit[stays["person_id"]])).astype(int)
    return stays.join(streets.to_pandas(), on="street_id")


def homes_of(population):
    return follow_households(lives_in(population, couples_of(population, SEED), {}, END, SEED))[0]


def changed(streets, **columns):
    return pa.Table.from_pandas(streets.to_pandas().assign(**columns), STREETS)


def assert_no_address_is_shared(stays):
    homes = stays.groupby(["road", "suburb", "town", "house_number", "home_id"]).agg({"begin": "min", "end": "max"})
    homes = homes.reset_index().sort_values("begin")
    previous_end = homes.groupby(["road", "suburb", "town", "house_number"])["end"].shift()
    assert previous_end.notna().sum() > 100 and not (previous_end >= homes["begin"]).any()
    assert homes["home_id"].is_unique


def kilometres(one, other):
    (y1, x1), (y2, x2) = (np.radians(place[["latitude", "longitude"]].to_numpy()).T for place in (one, other))
    return 6371 * np.arccos(np.minimum(np.sin(y1) * np.sin(y2) + np.cos(y1) * np.cos(y2) * np.cos(x1 - x2), 1))


def law_of_moves(distance):
    steps = np.floor(distance / 3)
    return stats.poisson.cdf(steps - 1, 6.5) + stats.poisson.pmf(steps, 6.5) * (distance / 3 - steps)


@pytest.mark.parametrize("changes", [{}, {"initial_population": "structure", "tS": "1860-01-01", "untracking_age": 70}])
def test_everyone_is_housed_with_their_family(changes):
    population = run(**changes, **SMALL)[2]
    people, couples, stays = population.people, population.partnerships, stays_of(population)
    assert_no_address_is_shared(stays)
    first = stays.groupby("person_id")["begin"].min()
    assert (
        first.index.tolist() == np.flatnonzero(people.resident).tolist() and (first == people.entry[first.index]).all()
    )
    spells = Spells(draw_addresses(population, {}, ISLAND, 1, END, SEED), len(people))

    def home(ids, days):
        return spells["home_id"].take(spells.rows(ids, days)).to_numpy()

    born = np.flatnonzero(people.born_here & ~people.from_structure & (people.mother_id != NOBODY))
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
    population, island = run()[2], ISLAND.to_pandas()
    east = (island["longitude"] + 25) * np.cos(np.radians(48)) / np.cos(np.radians(place[0]))
    streets = changed(
        ISLAND, latitude=island["latitude"] - 48 + place[0], longitude=(east + place[1] + 180) % 360 - 180
    )
    origin = homes_of(population).origin
    homes = stays_of(population, streets).drop_duplicates("home_id").set_index("home_id")
    moved = homes.index[origin[homes.index] != NOBODY]
    moved = moved[np.isin(origin[moved], homes.index)]
    assert len(moved) > 30_000
    assert stats.kstest(kilometres(homes.loc[moved], homes.loc[origin[moved]]), law_of_moves).pvalue > 1e-4
    newcomers = homes.loc[origin[homes.index] == NOBODY, "street_id"]
    assert stats.chisquare(np.bincount(newcomers, minlength=len(streets))).pvalue > 1e-4


def test_the_error_names_a_factor_that_is_enough():
    population, streets = run(**SMALL)[2], changed(ISLAND[:40], abodes=7)
    with pytest.raises(ValipopError, match="run out: the geography has 280") as error:
        stays_of(population, streets)
    factor = float(re.search(r"over_sized_geography_factor=(\S+)", str(error.value))[1])
    stays = stays_of(population, streets, factor)
    assert_no_address_is_shared(stays)
    assert stays["house_number"].between(1, np.ceil(7 * factor)).all()
    with pytest.raises(ValipopError):
        stays_of(population, streets, factor * 0.7)


def test_a_shared_address_fails_the_stage():
    streets, one = changed(ISLAND[:2], road="A"), np.ones(2, int)
    require_own_addresses(Homes(np.array([0, 6]), np.array([5, 9]), one, one), streets, np.arange(2), one)
    with pytest.raises(ValipopError, match="such as home 1"):
        require_own_addresses(Homes(np.array([0, 5]), np.array([5, 9]), one, one), streets, np.arange(2), one)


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
    streets = changed(ISLAND[:1], numbering_offset=10)
    assert stays_of(family.population(), streets, rates=everyone_lives(alone=1))["house_number"].tolist() == [
        11,
        12,
        13,
        14,
        11,
        12,
    ]


def test_pieces_of_one_street_share_no_house_number():
    streets = changed(ISLAND[:4], road=["A", "A", "B", "A"], abodes=[5, 5, 5, 5], numbering_offset=[0, 5, 0, 0])
    assert first_numbers(streets, 1).tolist() == [1, 11, 1, 6]
    assert first_numbers(streets, 1.1).tolist() == [1, 13, 1, 7]


def test_a_location_that_names_a_town_or_county_houses_people_there():
    population = run(**SMALL)[2]
    location = (population.people.random_key % np.uint64(3)).astype(np.int32)
    people = replace(population.people, location=location, locations=("dunhallow", "Midvale", "Atlantis"))
    population = replace(population, people=people)
    homes = stays_of(population).drop_duplicates("home_id")
    zone = location[homes_of(population).founder[homes["home_id"]]]
    assert set(homes["town"][zone == 0]) == {"Dunhallow"} and set(homes["county"][zone == 1]) == {"Midvale"}
    assert homes["town"][zone == 2].nunique() == 8
