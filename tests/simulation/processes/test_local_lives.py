"""Partners, moves and parishes' shares, in the example's rates."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.support.chance import DEVIATIONS, assert_follows
from tests.support.places import along_a_meridian
from tests.support.runs import SEED, rates_for, settings_for, simulated
from tests.support.structures import TOWNS, csv_of, read
from valipop_core.geography.neighbours import neighbours_in
from valipop_core.geography.parishes import Parishes
from valipop_core.inputs.moves import usual_table
from valipop_core.inputs.properties import MOVE_DISTANCE
from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.population.columns import follow
from valipop_core.population.integrity import Limits, check_integrity
from valipop_core.population.spells import Spells, spell_table
from valipop_core.simulation.phases import run_to_t0
from valipop_core.simulation.processes.destinations import Land


def made(settings, parishes, structure=None):
    simulation = run_to_t0(settings, rates_for(settings), SEED, structure, parishes)
    simulation.run(settings.t0, settings.tE)
    population = simulation.finish(settings.tE)
    check_integrity(population, Limits.of(settings))
    return population


def parishes_on(population, ids, days):
    person, day, parish = population.residences
    rows = Spells(spell_table(person, day), len(population.people)).rows(ids, np.broadcast_to(days, len(ids)))
    return parish[rows]


@cache
def uneven():
    """Sizes that differ tenfold, a parish far from all others, and one where nobody lives."""
    parishes = replace(along_a_meridian(0, 4, 9, 12, 18, 30, 200), size=np.array([10, 1, 3, 0, 1, 2, 1.0]))
    settings = settings_for(tS="1650-01-01", tE="1950-01-01", t0_pop_size=4000, cousin_marriage=True)
    return settings, parishes, made(settings, parishes)


def test_parishes_keep_roughly_their_shares_over_300_years():
    settings, parishes, population = uneven()
    for day in (day_number(settings.t0), day_number(settings.tE) - 1):
        here = np.flatnonzero(population.people.present_on(day))
        due = len(here) * parishes.size / parishes.size.sum()
        people = np.bincount(parishes_on(population, here, day - 1), minlength=len(due))
        assert ((due / 1.5 <= people) & (people <= due * 1.5)).all(), people / np.maximum(due, 1)


def test_first_cousins_marry_only_where_they_may():
    def cousins(population):
        people, couples = population.people, population.partnerships
        links = people.mother_id, people.father_id
        his, hers = (
            [follow(up, first[partner]) for first in links for up in links]
            for partner in (couples.male_id, couples.female_id)
        )
        return np.any([(one == other) & (one != NOBODY) for one in his for other in hers], axis=0).sum()

    assert cousins(uneven()[2]) > 0 == cousins(simulated().stages.population)


def test_women_move_at_marriage_more_often_than_men():
    population = simulated().stages.population
    couples, people = population.partnerships, population.people
    wed = np.flatnonzero((couples.marriage_date <= couples.start_date) & people.born_here[couples.female_id])
    days = couples.marriage_date[wed]
    she, he = (
        (parishes_on(population, spouse[wed], days - 1) != parishes_on(population, spouse[wed], days)).sum()
        for spouse in (couples.female_id, couples.male_id)
    )
    assert she - he > DEVIATIONS * np.sqrt(she + he) and he > 0


def test_a_widow_with_no_child_near_moves_to_a_child():
    """What is drawn after her move is left out: a child's move or death in that year, or a wedding dated back to it."""
    population = simulated().stages.population
    people, couples, (person, day, parish) = population.people, population.partnerships, population.residences
    last_partner_gone = np.full(len(people), NEVER)
    last_partner_gone[couples.female_id] = LONG_AGO
    np.maximum.at(last_partner_gone, couples.female_id, people.exit[couples.male_id])
    joined = []
    for row in np.flatnonzero((day > last_partner_gone[person]) & (age_on(people.birth_date[person], day) >= 55)):
        children = np.flatnonzero((people.mother_id == person[row]) & people.present_on(day[row] - 366))
        changes = np.append(day[np.isin(person, children)], people.exit[children])
        is_open = (couples.marriage_date <= day[row]) & (day[row] < couples.start_date)
        is_settled = not np.isin(children, [couples.male_id[is_open], couples.female_id[is_open]]).any()
        if len(children) and person[row - 1] == person[row] and is_settled and (np.abs(changes - day[row]) > 366).all():
            theirs = parishes_on(population, children, day[row])
            joined += [parish[row] in theirs] * (parish[row - 1] not in theirs)
    assert len(joined) > 20 and all(joined)


def test_a_young_child_lives_in_the_parish_of_parents_who_are_together():
    stages = simulated().stages
    people, day = stages.population.people, day_number(stages.settings.t0) + 10_000
    young = np.flatnonzero(people.present_on(day) & (age_on(people.birth_date, day) < 5) & people.born_here)
    young = young[stages.population.partnership_end[people.partnership_id[young]] > day]
    young = young[np.minimum(people.exit[young], people.exit[people.mother_id[young]]) > day]
    theirs, mothers = (parishes_on(stages.population, ids, day) for ids in (young, people.mother_id[young]))
    assert len(young) > 1000 and np.array_equal(theirs, mothers)


def test_founders_live_in_the_parish_or_the_county_that_their_location_names():
    parishes = along_a_meridian(0, 5, 10, 15)
    parishes = replace(parishes, names=("AYR", *parishes.names[1:]), counties=(None, "Oban", "Oban", "Other"))
    settings, structure = read(csv_of(TOWNS), t0_pop_size=4000, tE="1910-01-01", census_dates="none")
    population = made(settings, replace(parishes, size=np.array([1, 1, 3, 1.0])), structure)
    people = population.people
    founders = np.flatnonzero(people.from_structure)
    first, in_ayr = parishes_on(population, founders, people.founded_on), people.location[founders] == 0
    # A couple who unite on the very first day are in one parish by its end.
    couples = population.partnerships
    at_once = np.minimum(couples.start_date, couples.marriage_date) == people.founded_on
    usual = ~np.isin(founders, [couples.male_id[at_once], couples.female_id[at_once]])
    assert np.array_equal((first == 0)[usual], in_ayr[usual]) and 3 not in population.residences.parish
    on_their_own = ~in_ayr & ~people.male[founders] & (people.mother_id[founders] == NOBODY)
    assert_follows(first[on_their_own], [1, 2], [0.25, 0.75])


def test_in_one_parish_nobody_moves():
    settings = settings_for(tS="1800-01-01", tE="1870-01-01", t0_pop_size=500, census_dates="none")
    population = made(settings, along_a_meridian(0))
    assert np.array_equal(population.residences.person_id, np.flatnonzero(population.people.resident))


@pytest.mark.parametrize("count", [2, 400, 3000])
def test_a_parish_lists_its_nearest_and_stands_in_for_all_the_others(count):
    random = np.random.default_rng(SEED)
    parishes = Parishes(("",) * count, (None,) * count, 50 + random.random(count), random.random(count), np.ones(count))
    near = neighbours_in(parishes, np.arange(count))
    own = near.destination[near.origin == 0]
    nearest = np.argsort(parishes.kilometres(np.zeros(count, int), np.arange(count)))[1:50]
    assert len(set(own)) == len(own) and np.array_equal(own[: len(nearest)], nearest)
    # Each of those beyond the first ring is listed by chance, so their number varies as a count of that many does.
    listed, spread = (np.bincount(near.origin, near.stands_for**power) for power in (1, 2))
    assert abs(listed.mean() - (count - 1)) <= np.sqrt(spread.mean() - listed.mean())


def test_the_few_parishes_with_neighbours_at_a_distance_make_all_of_its_moves():
    """Only the two at the ends are 20 km apart."""
    land = Land(along_a_meridian(0, 6, 9, 12, 15, 21), None)
    weights = land.ways(replace(usual_table(MOVE_DISTANCE, {0: 0.9, 20: 0.1}), file="own.txt")).shares
    shares, movers = weights / weights.sum(axis=1, keepdims=True), land.openness / land.openness.sum()
    assert movers @ shares == pytest.approx([0, 0.9, 0.1, 0], abs=1e-3) and not shares[1:-1, 2].any()
