"""Modifiers move events between people and between days, and leave each cell's total alone."""

import numpy as np
import pytest

from tests.support.runs import rates_for, settings_for, simulate
from valipop_core.inputs.properties import WEDDING_WEEKDAY
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.numerics.randomness import stream
from valipop_core.population.integrity import Limits, check_integrity
from valipop_core.simulation.machinery import state
from valipop_core.simulation.machinery.modifying import Event, Modifier, Weighing
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

TIMES = 3


def is_marked(keys):
    return keys % 2 == 0


class Marked(Modifier):
    """Half of all people are likelier to die."""

    event = Event.DEATH

    def concerns(self, ids):
        return is_marked(self.people["key"][ids])

    def times(self, ids, first, end):
        return np.full(len(ids), TIMES)


class NeverOnEvenDays(Modifier):
    def concerns(self, ids):
        return np.ones(len(ids), bool)

    def times(self, ids, first, end):
        return (end // 2 - first // 2) / (end - first)


def on_odd_days(event):
    return type("OnOddDays", (NeverOnEvenDays,), {"event": event})


@pytest.fixture(scope="module")
def modified():
    settings = settings_for(tS="1780-01-01", tE="1890-01-01", t0_pop_size=10_000, census_dates="none")
    rates = rates_for(settings)
    del rates[WEDDING_WEEKDAY]  # Weights that change from day to day would fight it.
    with pytest.MonkeyPatch.context() as patch:
        by_day = map(on_odd_days, set(Event) - {Event.BIRTH})
        patch.setattr(state, "MODIFIERS", (*state.MODIFIERS, Marked, *by_day))
        return settings, rates, simulate(settings, rates).state.population()


def test_every_table_and_rule_still_holds(modified):
    settings, rates, population = modified
    check_integrity(population, Limits.of(settings))
    assert check_fidelity(History(population), rates, settings).verdict == "pass"


def test_the_weighted_have_the_event_that_many_times_as_often(modified):
    """Among those who reach 5, the chance of dying in each year up to 20 is too small to thin their numbers much."""
    people = modified[2].people
    last_age = age_on(people.birth_date, np.minimum(people.exit, day_number(modified[0].tE)))
    years = (last_age - 4).clip(0, 15) * people.born_here
    died, marked = (people.death_date != NEVER) & (last_age < 20) & (years > 0), is_marked(people.random_key)
    share = TIMES * years[marked].sum() / (TIMES * years[marked].sum() + years[~marked].sum())
    assert abs(marked[died].mean() - share) < 4 * np.sqrt(share * (1 - share) / died.sum())


def test_no_event_falls_on_a_day_without_weight(modified):
    people, couples = modified[2].people, modified[2].partnerships
    here = people.born_here[couples.female_id]
    last_month = day_number(modified[0].tE) - 31
    for days in (
        people.death_date[people.resident],
        couples.marriage_date[here],
        modified[2].own_separation[here],
    ):
        days = days[days < last_month]
        assert len(days) > 100 and (days % 2).mean() == 1


def test_days_follow_the_product_of_the_weights():
    class Later(NeverOnEvenDays):
        event = Event.DEATH

        def times(self, ids, first, end):
            return (first + end - 1) / 2

    count, first, end = 40_000, np.zeros(40_000, int), np.full(40_000, 5)
    weighing = Weighing([Later(None, None)], Event.DEATH, np.arange(count))
    days = weighing.days(np.arange(count), np.arange(count, dtype=np.uint64), stream(1, "test"), first, end)
    due = count * np.arange(5) / 10
    assert (np.abs(np.bincount(days) - due) <= 4 * np.sqrt(due)).all()
