from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.support.chance import DEVIATIONS
from tests.support.runs import SEED, changed, rates_for, simulate
from tests.support.structures import TOWNS, csv_of, read, run_from
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Schedule
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import age_on, calendar_parts, day_number, new_year, year_of
from valipop_core.population.integrity import Limits, breaches
from valipop_core.simulation.phases import run_to_t0, simulate_preliminary, simulate_target
from valipop_core.simulation.start.base_population import ages_in_bins
from valipop_core.validation.counts import Frame
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity
from valipop_core.validation.observed import count_population
from valipop_core.validation.projection import project

FALSE_ALARM = 1e-3
LARGE = {"t0_pop_size": 100_000, "tE": "1910-01-01"}
OFF = {"recovery_factor": 0, "proportional_recovery_factor": 0}
DAY = new_year(1900)


def test_smoothing_gives_the_specified_ages_to_a_millionth_of_a_year():
    structure = read(csv_of({(0, 5, "F", ""): 300, (5, 10, "F", ""): 200, (10, 15, "F", ""): 100}))[1]
    ages = ages_in_bins(structure, np.repeat([0, 1, 2], 3), np.tile([0.1, 0.5, 0.9], 3))
    specified = [0.479167, 2.395833, 4.437650, 5.406613, 7.192236, 9.360590, 10.297901, 11.639018, 13.526896]
    assert ages == pytest.approx(specified, abs=1e-6)


def test_smoothing_keeps_to_one_sex_and_place_and_treats_a_gap_as_an_empty_bin():
    own = {(0, 1, "M", "Ayr"): 50, (1, 5, "M", "Ayr"): 80, (10, 15, "M", "Ayr"): 30}
    others = {(0, 5, "F", "Ayr"): 900, (15, 20, "M", "Oban"): 900, (5, 10, "M", "Ayr"): 0}
    draws = np.array([0.3, 0.8, 0.2])
    alone = ages_in_bins(read(csv_of(own))[1], np.array([0, 1, 2]), draws)
    assert ages_in_bins(read(csv_of(own | others))[1], np.array([1, 2, 4]), draws) == pytest.approx(alone)


@pytest.mark.parametrize(
    ("scaled", "low", "high"), [(False, 0, 150), (True, 0, 150), (False, 6, 8), (True, 17, 43)], ids=str
)
def test_founders_match_the_structure_by_age_sex_and_location(scaled, low, high):
    factors = {cell: (3 if cell[2:] == ("Male", "Oban") else 0.5 if cell[0] < 30 else 1) ** scaled for cell in TOWNS}
    people = run_from(None, csv_of(factors) if scaled else None, age_start=low, age_end=high)[3].people
    ids = np.flatnonzero(people.entry == DAY)
    ids = ids[people.birth_date[ids] < DAY]
    ids = ids[~people.immigrant[ids]]
    age, town = age_on(people.birth_date[ids], DAY), np.array(people.locations)[people.location[ids]]
    assert len(ids) == 20_000 and (age.min(), age.max()) == (low, min(high, 95) - 1)
    observed, due = [], []
    for (start, end, sex, place), value in TOWNS.items():
        if (width := min(end, high) - max(start, low)) > 0:
            observed.append(((age // 5 == start // 5) & (people.male[ids] == (sex == "Male")) & (town == place)).sum())
            due.append(value * width * factors[start, end, sex, place])
    assert stats.chisquare(observed, len(ids) * np.array(due) / sum(due)).pvalue > FALSE_ALARM


def test_a_fixed_age_spreads_evenly_over_its_bin():
    people = run_from(age_start=32, age_end=32)[3].people
    ages = age_on(people.birth_date[people.from_structure], DAY)
    assert (ages.min(), ages.max()) == (30, 34)
    assert stats.chisquare(np.bincount(ages - 30)).pvalue > FALSE_ALARM


def earlier_children(people):
    """Those who have no rows, and those who are founders too."""
    parents = np.append(people.mother_id[people.from_structure], people.father_id[people.from_structure])
    return people.children_before_entry + np.bincount(parents[parents != NOBODY], minlength=len(people))


def test_two_fertility_tables_give_the_same_founders_with_the_same_luck_in_dying():
    settings, rates, structure, population = run_from(tE="1930-01-01", **OFF)
    fewer = changed(rates, props.ORDERED_BIRTH, lambda table: table.values * 0.6)
    one, other = population.people, simulate(settings, fewer, structure=structure).state.population().people
    founders = slice(settings.t0_pop_size)
    for column in ("male", "birth_date", "location", "random_key", "entry"):
        assert np.array_equal(getattr(one, column)[founders], getattr(other, column)[founders])
    gaps = earlier_children(other)[founders] - 0.6 * earlier_children(one)[founders]
    assert abs(gaps.mean()) < DEVIATIONS * stats.sem(gaps)
    # Households differ between the runs, and so do those who emigrate with them.
    stayed = np.flatnonzero((one.emigration_date[founders] == NEVER) & (other.emigration_date[founders] == NEVER))
    assert (one.death_date[stayed] != NEVER).any()
    assert np.array_equal(one.death_date[stayed], other.death_date[stayed])


def test_founders_have_the_children_and_marriages_that_the_tables_imply():
    settings, structure = read(csv_of(TOWNS), **LARGE)
    rates = rates_for(settings)
    state = run_to_t0(settings, rates, SEED, structure).state
    people, couples, ages = state.people, state.couples, age_on(state.people["birth"], DAY)
    parity = people["children"][~people["male"] & (ages >= 50)]
    fertility = rates[props.ORDERED_BIRTH].at(DAY).by_age.sum()
    assert parity.mean() == pytest.approx(fertility, abs=DEVIATIONS * parity.std() / np.sqrt(len(parity)))

    latest = people["last_birth"][couples["woman"]]
    recent = np.flatnonzero(latest >= DAY - 365)
    due = rates[props.MARRIAGE].at(DAY).by_age[age_on(people["birth"][couples["woman"]], latest)[recent], 0]
    assert abs((couples["wedding"] < latest)[recent].sum() - due.sum()) < DEVIATIONS * np.sqrt(due @ (1 - due))
    # Of the children, 2% are adulterous and 1% a second twin. Each of the rest has left a couple.
    births = rates[props.ORDERED_BIRTH].at(DAY).by_age[ages[~people["male"]]].sum()
    assert abs(len(recent) - 0.97 * births) < DEVIATIONS * np.sqrt(births)
    assert np.array_equal(people["location"][couples["man"]], people["location"][couples["woman"]])


def test_founders_under_18_have_parents_of_their_own_location():
    people = run_from(**LARGE, **OFF)[3].people
    children = np.flatnonzero(people.from_structure & (age_on(people.birth_date, DAY) < 10))
    assert (people.mother_id[children] != NOBODY).all()
    for parents in (people.mother_id[children], people.father_id[children]):
        assert people.from_structure[parents].all()
        assert np.array_equal(people.location[parents], people.location[children])


def test_the_first_years_have_no_dip_or_burst_even_without_correction():
    _, rates, _, population = run_from(**LARGE, **OFF)
    people, table = population.people, rates[props.ORDERED_BIRTH].at(DAY)
    born = people.born_here & ~people.from_structure
    for first, end in [(DAY + 91 * i, DAY + 91 * (i + 1)) for i in range(4)] + [
        (new_year(year), new_year(year + 1)) for year in range(1900, 1904)
    ]:
        middle = (first + end) // 2
        ages = age_on(people.birth_date[people.present_on(middle) & ~people.male], middle)
        due = table.by_age[ages].sum() * (end - first) / 365.2425
        births = (born & (people.birth_date >= first) & (people.birth_date < end)).sum()
        assert abs(births - due) < DEVIATIONS * np.sqrt(due)
    couples = population.partnerships
    here = people.born_here[couples.female_id]
    for days in (couples.start_date[here], couples.marriage_date[here]):
        counts = [(year_of(days.astype(int)) == year).sum() for year in range(1900, 1904)]
        assert stats.chisquare(counts).pvalue > FALSE_ALARM


def test_children_take_their_mothers_location_and_everyone_enters_when_they_come():
    people = run_from(**LARGE, **OFF)[3].people
    born = people.born_here & ~people.from_structure
    assert np.array_equal(people.location[born], people.location[people.mother_id[born]])
    assert np.array_equal(people.location != NOBODY, people.resident)
    assert np.array_equal(people.entry[born], people.birth_date[born])
    assert people.present_on(DAY).sum() == people.from_structure.sum() == 100_000


def test_the_fidelity_check_passes_the_true_structure_and_fails_others():
    settings, rates, structure, population = run_from(**LARGE, **OFF)
    history = History(population)
    true = check_fidelity(history, rates, settings, structure)
    assert (true.verdict, true.outcomes["population/structure"]) == ("pass", "pass")
    for text, scaling, place in (
        (csv_of(TOWNS), "sex,value\nM,1.06", ("", "M")),
        (csv_of(TOWNS), "location,value\nOban,1.06", ("", "Oban")),
        (csv_of(TOWNS), "age_start,age_end,value\n20,25,1.1", ("20 to under 25", "")),
        (csv_of({cell: n for cell, n in TOWNS.items() if cell[0] < 90}), None, ("outside the table", "")),
    ):
        failed = check_fidelity(history, rates, settings, read(text, scaling)[1]).comparisons.query("outcome == 'fail'")
        assert set(failed["property"]) == {"population/structure"}
        assert place in zip(failed["row"], failed["column"], strict=True)


def test_the_expected_tables_start_from_the_founders():
    settings, rates, _, population = run_from(**LARGE, **OFF)
    frame = Frame.of(settings, rates, population.people)
    assert frame.years.start == 1900
    observed, expected = count_population(population, rates, frame), project(population, rates, frame)
    for events in (
        lambda counts: counts.deaths[..., 1].sum(),
        lambda counts: counts.births[..., 1:].sum(),
        lambda counts: counts.partners[..., :-1].sum(),
    ):
        assert abs(events(observed) - events(expected)) < DEVIATIONS * np.sqrt(events(expected))


def test_fast_growth_with_one_fertility_column_has_enough_men_and_no_season_of_births():
    young = {(low, low + 5, sex, ""): np.exp(-0.055 * low) for low in range(0, 80, 5) for sex in "FM"}
    settings, structure = read(csv_of(young), tE="1935-01-01", t0_pop_size=30_000)
    rates = rates_for(settings)
    table = rates[props.ORDERED_BIRTH].at(DAY)
    values = np.array([0, 0.18, 0.38, 0.39, 0.32, 0.21, 0.11, 0.04, 0])[:, None]
    table = replace(table, values=values, columns=["0+"], column_low=np.array([0]), column_high=np.array([9999]))
    rates[props.ORDERED_BIRTH] = Schedule(np.array([DAY]), [table])
    del rates[props.BIRTH_SEASON]
    population = simulate(settings, rates, structure=structure).state.population()
    fidelity = check_fidelity(History(population), rates, settings)
    assert fidelity.verdict == "pass", fidelity.summary()["worst"]
    people = population.people
    months = calendar_parts(people.birth_date[people.born_here & ~people.from_structure])[1]
    due = len(months) * np.array([90.25, 91, 92, 92]) / 365.25 * 1.03 ** (np.arange(-1.5, 2) / 4)  # Growth of 3%.
    assert (np.abs(np.bincount((months - 1) // 3) - due) < DEVIATIONS * np.sqrt(due)).all()


@pytest.mark.parametrize(
    "changes",
    [
        {"simulation_time_step": "P1M", "separation_model": "per_birth", "binomial_sampling": False},
        {"tS": "1904-02-29", "t0": "1904-02-29", "tE": "1912-02-29", "min_birth_spacing": "P2Y"},
        {"t0": "1905-01-01", "exact_t0_size": True},
        {"age_start": 0, "age_end": 0.1},
        {"age_start": 90, "tE": "1940-01-01"},
        {"age_end": 17, "untracking_age": 17},
        {"t0_pop_size": 1, "tE": "1901-01-01"},
    ],
    ids=lambda changes: ",".join(map(str, changes.values())),
)
def test_odd_starts_keep_every_rule_and_resume_at_t0(changes):
    settings, rates, structure, population = run_from(**{"t0_pop_size": 3000, "tE": "1910-01-01"} | changes)
    assert breaches(population, Limits.of(settings)) == []
    assert population.people.present_on(day_number(settings.t0)).sum() == settings.t0_pop_size
    assert check_fidelity(History(population), rates, settings, structure).outcomes["population/structure"] != "fail"
    state, _ = simulate_preliminary(
        settings, rates_for(settings.model_copy(update={"tE": settings.t0})), SEED, structure
    )
    resumed = simulate_target(settings, rates, SEED, settings.tE, state, structure)[0].people
    for column in ("birth_date", "father_id", "entry", "exit", "location"):
        assert np.array_equal(getattr(resumed, column), getattr(population.people, column))


@pytest.mark.parametrize("sex", ["F", "M"])
def test_a_structure_of_one_sex_has_no_couples(sex):
    population = run_from(csv_of({(20, 40, sex, ""): 1}), t0_pop_size=200)[3]
    assert len(population.partnerships) == 0 and population.people.from_structure.sum() == 200
