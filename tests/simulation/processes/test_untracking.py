import numpy as np
import pytest

from tests.support.chance import allowed_error
from tests.support.runs import run
from tests.support.structures import run_from
from tests.support.textbook import FAR, age, load, years_lived
from valipop_core.inputs import properties as props
from valipop_core.population.integrity import Limits, breaches
from valipop_core.storage.population import write_population
from valipop_core.validation.counts import SEPARATED, Frame
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity
from valipop_core.validation.observed import count_population
from valipop_core.validation.projection import project

AGE = 50


@pytest.fixture(scope="module", params=["burn_in", "structure"])
def untracked(request):
    if request.param == "burn_in":
        return run(untracking_age=AGE, tS="1760-01-01", tE="1890-01-01")
    settings, rates, _, population = run_from(untracking_age=AGE, tE="1930-01-01", simulation_time_step="P6M")
    return settings, rates, population


def test_nobody_past_the_age_has_an_event(untracked, tmp_path):
    settings, _, population = untracked
    assert breaches(population, Limits.of(settings)) == []
    write_population(population, tmp_path / "people", tmp_path / "couples")
    people, couples = load(tmp_path / "people"), load(tmp_path / "couples")
    children = people.dropna(subset="mother_id")
    events = [(people.index, people[f"{name}_date"]) for name in ("death", "emigration", "immigration", "entrance")]
    events += [(children[f"{parent}_id"], children["birth_date"]) for parent in ("mother", "father")]
    for name in ("start", "marriage", "separation"):
        events += [(couples[f"{sex}_id"], couples[f"{name}_date"]) for sex in ("male", "female")]
    for ids, days in events:
        assert age(people.loc[ids, "birth_date"], days)[days < FAR].max() < AGE

    rest = people[people["resident"] & (people["death_date"] == FAR) & (people["emigration_date"] == FAR)]
    gone, day = rest[rest["exit_date"] < FAR], np.timedelta64(1, "D")
    assert {*age(gone["birth_date"], gone["exit_date"])} == {AGE}
    assert {*age(gone["birth_date"], gone["exit_date"] - day)} == {AGE - 1}
    staying = rest.loc[rest["exit_date"] == FAR, "birth_date"]
    assert age(staying, np.full(len(staying), np.datetime64(settings.tE) - day)).max() == AGE - 1


def test_nobody_past_the_age_is_in_a_denominator_and_the_rates_hold(untracked):
    settings, rates, population = untracked
    fidelity = check_fidelity(History(population), rates, settings)
    assert fidelity.verdict == "pass", fidelity.summary()["worst"]
    assert fidelity.tallies["age"].max() == AGE - 1
    people = population.people
    spans = (
        column[people.resident].astype("datetime64[D]") for column in (people.birth_date, people.entry, people.exit)
    )
    lived = years_lived(*spans, range(settings.t0.year, settings.tE.year))["n"].sum()
    migration = fidelity.tallies[fidelity.tallies["property"] == props.MIGRATION.folder]
    assert migration["exposure"].sum() == pytest.approx(lived)


def test_the_tables_end_at_the_age(untracked):
    settings, rates, population = untracked
    frame = Frame.of(settings, rates, population.people)
    observed, expected = count_population(population, rates, frame), project(population, rates, frame)
    for table in (*observed, *expected):
        assert table[:, AGE - 1].any() and not table[:, AGE:].any()
    for events in (lambda counts: counts.deaths[..., 1].sum(), lambda counts: counts.separations[..., SEPARATED].sum()):
        assert abs(events(observed) - events(expected)) < allowed_error(events(expected), settings.t0_pop_size)


@pytest.mark.parametrize("limit", [0.25, 24.5])
def test_an_age_within_a_year_of_life_counts_in_days(limit):
    settings, _, _, population = run_from(untracking_age=limit, tE="1910-01-01", t0_pop_size=3000)
    people = population.people
    assert breaches(population, Limits.of(settings)) == []
    lives = (np.minimum(people.exit, Limits.of(settings).end) - people.birth_date)[people.resident]
    assert lives.max() == pytest.approx(limit * 365.2425, abs=1.5)
