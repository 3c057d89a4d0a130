import numpy as np
import pytest

from tests.support.runs import rates_for, settings_for, simulate
from valipop_core.numerics.dates import age_on, birthday
from valipop_core.simulation import engine
from valipop_core.simulation.machinery.lookups import places_in, positions
from valipop_core.simulation.machinery.moving import move_runs
from valipop_core.simulation.machinery.roll_call import call_roll


def test_a_roster_made_from_the_one_before_lists_the_living_in_order(monkeypatch):
    replaced = []

    def checked(state, step, previous, first_new):
        roster, people = call_roll(state, step, previous, first_new), state.people
        living = np.flatnonzero(people["resident"] & (np.minimum(people["death"], people["departure"]) >= step.start))
        ids = living[np.lexsort([people[name][living] for name in ("key", "birth", "male")])]
        assert np.array_equal(roster.id, ids)
        for name in ("key", "birth", "male"):
            assert np.array_equal(getattr(roster, name), people[name][ids])
        assert np.array_equal(roster.mothers_and_fathers.T, [people["mother"][ids], people["father"][ids]])
        assert np.array_equal(roster.age, age_on(roster.birth, step.start))
        assert np.array_equal(roster.birthday, np.minimum(birthday(roster.birth, roster.age + 1), step.end))
        replaced.append(((ids >= first_new) & (roster.age > 1)).sum())
        return roster

    monkeypatch.setattr(engine, "call_roll", checked)
    settings = settings_for(tS="1800-01-01", tE="1865-01-01", t0_pop_size=5000, census_dates="none")
    simulate(settings, rates_for(settings))
    assert sum(replaced) > 100


def test_runs_move_both_ways_within_one_array():
    column = np.arange(10)
    move_runs(column, column, np.array([(1, 0, 2), (3, 4, 2), (5, 7, 2), (9, 9, 1)], np.int32))
    assert column[[0, 1, 4, 5, 7, 8, 9]].tolist() == [1, 2, 3, 4, 5, 6, 9]


@pytest.mark.parametrize("count", [0, 63, 64, 1000])
@pytest.mark.parametrize("share", [0, 0.1, 1])
def test_positions_are_those_of_the_flags_that_are_set(count, share):
    flags = np.random.default_rng(1).random(count) < share
    assert np.array_equal(positions(flags), np.flatnonzero(flags))


def test_ids_are_found_though_they_leave_the_same_remainder():
    ids, sought = np.array([64, 0, 7, 128], np.int32), np.array([0, 128, 192, -1, 7, 64], np.int32)
    assert places_in(ids, sought).tolist() == [1, 3, -1, -1, 2, 0]
