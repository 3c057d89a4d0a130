"""Homes with local lives: each lies in the parish of its members, at an address of its own."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.support.families import Family, day
from tests.support.households import (
    ISLAND,
    assert_no_address_is_shared,
    assert_one_head_in_every_home,
    everyone_lives,
    households,
    on,
    stays_of,
    with_columns,
)
from tests.support.places import along_a_meridian
from tests.support.runs import SEED, simulated
from valipop_core import ValipopError
from valipop_core.geography.parishes import Parishes
from valipop_core.households.made_up_streets import made_up_streets
from valipop_core.inputs.geography import STREETS, Geography
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.dates import age_on
from valipop_core.population.residences import Residences

STARTS = [{}, {"initial_population": "structure", "tS": "1860-01-01", "untracking_age": 70}]
THREE = Geography(STREETS.empty_table(), along_a_meridian(0, 5, 20), [])
WITH_FAMILY = everyone_lives(family=1)


@cache
def stays_on_the_island(start=0):
    stages = simulated(t0_pop_size=1000, **STARTS[start]).stages
    return stages.population, stays_of(stages.population, stages.rates("households"), ISLAND)


def assert_all_live_in_their_parish(population, stays, parishes):
    """The days on which someone's address changes its parish are just those of the residences, so all days agree."""
    changes = stays[(stays["town"] != stays["town"].shift()) | (stays["person_id"].diff() != 0)]
    person, since, parish = population.residences
    assert len(person) > len(set(person)) + 500
    assert changes[["person_id", "begin"]].to_numpy().tolist() == np.c_[person, since].tolist()
    assert changes["town"].tolist() == [parishes.names[number] for number in parish]
    assert_one_head_in_every_home(stays)
    assert_no_address_is_shared(stays)
    assert not (stays[["person_id", "home_id", "position"]].pipe(lambda rows: rows == rows.shift())).all(axis=1).any()


@pytest.mark.parametrize("start", range(len(STARTS)))
def test_on_every_day_everyone_lives_in_their_parish(start):
    population, stays = stays_on_the_island(start)
    assert min(population.people.immigrant.sum(), (population.people.emigration_date != NEVER).sum()) > 50
    assert_all_live_in_their_parish(population, stays, ISLAND.parishes)


def at_random(population, end):
    """Everyone may move alone each New Year's Day, and on each day of an event in the family. Men go with partners."""
    people, couples, random = population.people, population.partnerships, np.random.default_rng(SEED)
    man, woman, last = couples.male_id, couples.female_id, np.minimum(people.exit, end)
    begin = np.max([np.minimum(couples.start_date, couples.marriage_date), people.entry[man], people.entry[woman]], 0)
    parting = np.min([couples.separation_date, last[man], last[woman]], axis=0)
    ids = np.arange(len(people))
    eventful = [(partner, days) for partner in (man, woman) for days in (begin, parting)]
    for parent in (people.mother_id, people.father_id):
        eventful += [(parent, people.birth_date), (parent, last), (ids, last[parent])]
    eventful += [(ids, np.full(len(ids), day(f"{year}-01-01"))) for year in range(1700, 1980, 4)]
    parishes = {person: {people.entry[person]: random.integers(3)} for person in np.flatnonzero(people.resident)}
    for persons, days in eventful:
        moving = (persons >= 0) & (people.entry[persons] < days) & (days < last[persons])
        for row in np.flatnonzero(moving & (random.random(len(days)) < 0.5)):
            parishes[persons[row]][days[row]] = random.integers(3)
    for couple in np.flatnonzero(~couples.adulterous & (begin < parting)):
        first, stop, his, hers = begin[couple], parting[couple], parishes[man[couple]], parishes[woman[couple]]
        shared = {max(since, first): hers[since] for since in sorted(hers) if since < stop}
        parishes[man[couple]] = {since: his[since] for since in his if not first <= since < stop} | shared
    rows = np.array([(person, since, own[since]) for person, own in parishes.items() for since in sorted(own)])
    changes = np.append(True, np.diff(rows[:, ::2], axis=0).any(axis=1))
    return replace(population, residences=Residences(*rows[changes].T.astype(np.int32)))


@pytest.mark.parametrize("start", range(len(STARTS)))
def test_that_holds_whatever_the_residences_say_if_couples_share_a_parish(start):
    population = at_random(stays_on_the_island(start)[0], day("1980-01-01"))
    assert_all_live_in_their_parish(population, stays_of(population, {}, THREE), THREE.parishes)


def family_and_neighbours():
    """A couple with a daughter and a son, the wife's mother, and an older couple in each of two parishes."""
    family = Family()
    granny, grandpa = (
        family.person("F", "1850-01-01", came="1900-01-01"),
        family.person("M", "1850-01-01", resident=False),
    )
    man = family.person("M", "1875-01-01", came="1900-01-01")
    wife = family.person("F", "1875-01-01", parents=family.couple(grandpa, granny, "1875-01-01"), came="1900-01-01")
    parents = family.couple(man, wife, "1895-01-01")
    girl, boy = (
        family.person(sex, born, None, parents, "1900-01-01")
        for sex, born in (("F", "1895-01-01"), ("M", "1899-01-01"))
    )
    family.lives_in(0, "1900-01-01", granny, man, wife, girl, boy)
    others = [[family.person(sex, "1860-01-01", came="1899-01-01") for sex in "MF"] for _ in range(2)]
    for parish, couple in enumerate(others):
        family.couple(*couple, "1890-01-01")
        family.lives_in(parish, "1899-01-01", *couple)
    return family, (granny, man, wife, girl, boy), others


def test_a_family_moves_together_and_leaves_behind_those_who_do_not_move():
    family, (granny, man, wife, girl, boy), others = family_and_neighbours()
    family.lives_in(1, "1905-01-01", man, wife, girl, boy)
    family.lives_in(1, "1910-01-01", granny)
    stays = stays_of(family.population(), WITH_FAMILY, THREE)
    assert households(stays, "1905-01-01") == [[granny], [man, wife, girl, boy], *others]
    assert households(stays, "1910-01-01") == [[man, granny, wife, girl, boy], *others]


def test_a_child_apart_from_its_parents_is_fostered_or_goes_into_service_until_they_come():
    family, (_, man, wife, girl, boy), others = family_and_neighbours()
    family.lives_in(1, "1910-06-01", girl, boy)
    family.lives_in(1, "1911-06-01", man, wife)
    stays = stays_of(family.population(), everyone_lives(from_age=15, family=1 - 1e-9, servant=1e-9), THREE)
    assert [others[1][0], girl, boy, others[1][1]] in households(stays, "1910-06-01")
    position = on(stays, day("1910-06-01")).set_index("person_id")["position"]
    assert position[[girl, boy]].tolist() == ["servant", "family"]
    assert all(home in households(stays, "1911-06-01") for home in ([man, wife, girl, boy], others[1]))


def test_a_child_in_a_parish_without_adults_is_taken_in_by_the_first_who_comes():
    family, (granny, *_, boy), _ = family_and_neighbours()
    family.lives_in(2, "1905-01-01", boy)
    family.lives_in(2, "1906-01-01", granny)
    stays = stays_of(family.population(), WITH_FAMILY, THREE)
    assert [boy] in households(stays, "1905-12-31") and [granny, boy] in households(stays, "1906-01-01")


def test_servants_and_lodgers_come_along_when_a_family_moves_house():
    stays = stays_on_the_island()[1]
    stays = stays.assign(old=stays.groupby("person_id")["home_id"].shift())
    first_heads = stays[stays["position"] == "head"].sort_values("begin").drop_duplicates("home_id")
    with_the_head = stays.merge(first_heads[["home_id", "begin", "old"]].dropna())
    assert with_the_head["position"].value_counts()[["servant", "lodger"]].min() > 50


def test_families_move_house_at_the_rate_of_the_wifes_age():
    family = Family()
    for _ in range(500):
        couple = [family.person(sex, "1900-01-01", came="1920-01-01") for sex in "MF"]
        family.couple(*couple, "1920-01-01")
        family.lives_in(0, "1920-01-01", *couple)
    stays = stays_of(family.population(), WITH_FAMILY, THREE)
    assert (stays.groupby("home_id").size() == 2).all()
    ages = age_on(day("1900-01-01"), stays.query("position == 'head'")["begin"][lambda days: days > day("1920-01-01")])
    due = 500 * np.array([10 * 0.078, 15 * 0.05, 35 * 0.02])
    assert (abs(np.histogram(ages, [20, 30, 45, 80])[0] - due) < 4 * np.sqrt(due)).all()


def test_many_married_heads_have_another_address_after_ten_years():
    early, late = (simulated().census(year) for year in (1871, 1881))
    heads = early.query("relation == 'head' and condition == 'married'").merge(late, on="person_id")
    assert len(heads) > 100 and 0.25 < (heads["address_x"] != heads["address_y"]).mean() < 0.7


def test_full_streets_get_further_numbers_unless_the_whole_country_is_short():
    population, streets = stays_on_the_island()[0], ISLAND.streets.to_pandas()
    is_small = streets["parish"] != 0
    # All of a parish's streets are written alike, so their numbers must not meet.
    alike = with_columns(ISLAND, abodes=np.where(is_small, 1, 1000), road="High Street", suburb="Old Town")
    few = alike._replace(streets=alike.streets.filter(streets.groupby("parish").cumcount().to_numpy() < 3))
    stays = stays_of(population, {}, few)
    assert_all_live_in_their_parish(population, stays, ISLAND.parishes)
    assert stays.loc[stays["town"] != ISLAND.parishes.names[0], "house_number"].max() > 3
    with pytest.raises(ValipopError, match="run out: the geography has"):
        stays_of(population, {}, with_columns(few, abodes=1))


@pytest.mark.parametrize("place", [(50.5, -4.7), (-17, 180), (90, 0)], ids=["Cornwall", "180th meridian", "pole"])
def test_made_up_streets_lie_near_their_parish_and_never_run_out(place):
    parishes = Parishes(("Vast", "Empty", "Tiny"), ("Shire", None, None), *np.tile([*place, 1.0], (3, 1)).T)
    streets = made_up_streets(parishes, np.array([50_000, 0, 1])).to_pandas()
    abodes = streets.groupby("town")["abodes"].sum()
    assert list(abodes.index) == ["Tiny", "Vast"] and 50_000 <= abodes["Vast"] < 50_030 and abodes["Tiny"] <= 30
    assert streets["abodes"].between(1, 30).all() and not streets.duplicated(["road", "suburb", "town"]).any()
    both = Parishes((), (), *np.vstack([place, streets[["latitude", "longitude"]]]).T, np.empty(0))
    assert both.kilometres(0, np.arange(len(streets)) + 1).max() < 1.01
    assert (
        streets[["south", "north"]].abs().max(axis=None) <= 90 and streets[["west", "east"]].abs().max(axis=None) <= 180
    )
