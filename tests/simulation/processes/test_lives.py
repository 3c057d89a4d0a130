"""What the tables are silent on: weddings, infant deaths, intervals between births, and the season of births.

Expected values come from the real figures of `validation/realism/`, the inputs or theory.
"""

import numpy as np
import pytest
from scipy import stats

from tests.support.paths import EXAMPLE, SCOTLAND, needs_shared
from tests.support.realism import A_FIFTH, assert_like_real, lives_of
from tests.support.runs import changed, run, simulated
from valipop_core import simulate
from valipop_core.inputs import properties as props
from valipop_core.inputs.infancy import dead_by_day, infant_chance_of, years_lived_in_infancy
from valipop_core.inputs.properties import BIRTH_SEASON
from valipop_core.numerics.arrays import NOBODY
from valipop_core.numerics.dates import DAYS_PER_YEAR, calendar_parts, day_number, new_year, year_of
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity
from valipop_core.validation.realism.lives import ENGLISH_WEDDINGS, MARKS

FALSE_ALARM = 1e-4
SHORT = {"tS": "1790-01-01", "t0": "1860-01-01", "tE": "1890-01-01", "t0_pop_size": 8000, "seed": 1}
SHORT |= {"set_up_br": 0.0328, "set_up_dr": 0.0215, "separation_model": "yearly", "output_tables": False}


@pytest.fixture(params=[EXAMPLE, pytest.param(SCOTLAND, marks=needs_shared)], ids=["example", "scotland"])
def made(request):
    return run(request.param)


@pytest.mark.parametrize("key", ["wait", "wait under 8", "wait of 8-12", "wait of 13-24", "wait over 24"])
def test_the_wait_for_a_first_child_lies_between_the_real_ones(made, key):
    assert_like_real(MARKS[key], lives_of(made[2]))


def test_a_table_replaces_the_wait_and_the_rates_still_hold(inputs):
    (inputs / "relationships/wedding_to_birth").mkdir()
    table = "YEAR\t1900\nDATA\n0-5\t0.3\n6-23\t0\n24-29\t0.7\n"
    (inputs / "relationships/wedding_to_birth/all.txt").write_text(table)
    made = simulate(inputs, **SHORT)
    months = np.floor(lives_of(made.stages.population, last=1885).waits)
    assert set(months) == {*range(6), *range(24, 30)}
    assert stats.binomtest(int((months >= 24).sum()), len(months), 0.7).pvalue > FALSE_ALARM
    assert made.summary["verdict"] == "pass"


def test_no_heap_at_the_legal_age_and_hardly_any_groom_under_18(made):
    lives = lives_of(made[2])
    assert (np.diff(np.bincount(lives.brides_ages)[16:21]) > 0).all()
    assert_like_real(MARKS["young grooms"], lives)


def test_brides_are_as_old_as_real_ones(made):
    for key in ("brides' lower quartile", "brides' median"):
        assert_like_real(MARKS[key], lives_of(made[2]))


@pytest.mark.xfail(strict=True, reason="The inputs ask that most births at 15-19 are within marriage.")
def test_brides_under_18_are_as_rare_as_real_ones(made):
    assert_like_real(MARKS["young brides"], lives_of(made[2]))


def test_the_last_years_have_the_weddings_that_a_longer_run_gives_them():
    short, longer = (simulate(EXAMPLE, **SHORT | {"tE": end}).stages.population for end in ("1890-01-01", "1900-01-01"))
    days, later = (one.partnerships.marriage_date[lives_of(one, 1882, 1889).weddings] for one in (short, longer))
    # The two runs part only where the longer one passes to the tables of 1900.
    for year in range(1882, 1890):
        counts = [int((year_of(each) == year).sum()) for each in (days, later)]
        assert stats.binomtest(counts[0], sum(counts)).pvalue > FALSE_ALARM
    assert days.max() > day_number(np.datetime64("1889-12-01").item())
    to_come = short.partnerships.child_to_come
    assert to_come.any() and not short.has_children[to_come].any()


def test_childless_marriages_are_of_spinsters_and_widows_with_partners_of_fitting_age():
    population = run()[2]
    people, couples, lives = population.people, population.partnerships, lives_of(population)
    ids = lives.weddings[lives.childless]
    assert simulated(EXAMPLE).stages.fidelity.outcomes[props.CHILDLESS_MARRIAGE.folder] == "pass"
    assert (couples.start_date[ids] == couples.marriage_date[ids]).all()
    her_age, his_age = lives.brides_ages[lives.childless], lives.grooms_ages[lives.childless]
    assert_like_real(MARKS["old brides"], lives, real_cases=ENGLISH_WEDDINGS)
    for group in (her_age < 30, her_age >= 50):
        assert -1 <= np.median((his_age - her_age)[group]) <= 6
    is_mother = np.isin(couples.female_id[ids], people.mother_id)
    assert is_mother.any() and not is_mother.all()


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_the_verdict_checks_the_rate_of_childless_marriages(factor):
    settings, rates, population = run()
    other = changed(rates, props.CHILDLESS_MARRIAGE, lambda table: table.values * factor)
    failed = [
        name
        for name, outcome in check_fidelity(History(population), other, settings).outcomes.items()
        if outcome == "fail"
    ]
    assert failed == ["relationships/childless_marriage"]


def test_childless_marriages_are_in_the_records_and_the_links():
    made = simulated(t0_pop_size=1000, record_scope="events")
    population = made.stages.population
    childless = {int(i) for i in lives_of(population, last=1979).weddings if not population.has_children[i]}
    assert childless and childless <= set(made.records("marriage")["ID"].astype(int))
    born_from_t0 = population.people.born_here & (population.people.birth_date >= new_year(1860))
    with_birth = {i for i in childless if born_from_t0[population.partnerships.female_id[i]]}
    assert with_birth and with_birth <= set(made.true_pairs("birth_marriage")["right_id"])


def test_infant_deaths_follow_the_law_for_their_level_of_mortality(made):
    _, rates, population = made
    people = population.people
    born = people.born_here & people.male & (year_of(people.birth_date) >= 1856) & (year_of(people.birth_date) < 1863)
    lived = (people.death_date - people.birth_date)[born & (people.emigration_date > people.birth_date + 365)]
    chance = rates[props.MALE_LIFETABLE].at(new_year(1860)).values[0, 0]
    edges = [0, 1, 7, 28, 91, 183, 365]
    observed, shares = np.histogram(lived[lived < 365], edges)[0], np.diff(dead_by_day(chance)[edges]) / chance
    assert stats.chisquare(observed, shares * observed.sum()).pvalue > FALSE_ALARM
    # An infant death rate recomputed from the dates is the one that the life table and the law imply.
    years = np.minimum(lived + 0.5, DAYS_PER_YEAR).sum() / DAYS_PER_YEAR
    assert abs(observed.sum() - years * chance / years_lived_in_infancy(chance)) < 4 * np.sqrt(observed.sum())


def test_the_law_of_infant_deaths_has_the_published_shares_and_inverts():
    assert dead_by_day(0.0773)[[7, 28, 365]] / 0.0773 == pytest.approx([0.340, 0.485, 1])
    for chance in (0.002, 0.05, 0.3):
        assert (np.diff(dead_by_day(chance)) >= 0).all()
        assert infant_chance_of(chance / years_lived_in_infancy(chance)) == pytest.approx(chance)


def test_the_next_birth_comes_sooner_after_an_infants_death(made):
    lives, keys = lives_of(made[2]), ("after a death", "after a survivor")
    for key in keys:
        assert_like_real(MARKS[key], lives, leeway=A_FIFTH)
    ours, real = zip(*((MARKS[key].of(lives), *MARKS[key].real.values()) for key in keys), strict=True)
    assert ours[0] / ours[1] == pytest.approx(real[0] / real[1], rel=A_FIFTH)


@pytest.mark.parametrize("start", [{}, {"initial_population": "structure"}], ids=["burn_in", "structure"])
def test_births_have_no_season_but_their_tables(start):
    _, rates, population = run(**start)
    people = population.people
    days = people.birth_date[people.born_here & (people.mother_id != NOBODY)]
    every_day = np.arange(days.min(), days.max() + 1)
    # Within a year the births follow the women, who grow in number by about 1%.
    months = [np.bincount(calendar_parts(each)[1])[1:] for each in (days, every_day)]
    expected = months[1] * (1 + 0.01 * (np.arange(12) - 5.5) / 12) * rates[BIRTH_SEASON].tables[0].values[:, 0]
    assert stats.chisquare(months[0], expected / expected.sum() * len(days)).pvalue > FALSE_ALARM
