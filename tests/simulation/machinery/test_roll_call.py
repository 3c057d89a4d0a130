import numpy as np

from tests.support.runs import rates_for, settings_for, simulate
from valipop_core.numerics.dates import age_on, birthday
from valipop_core.simulation import engine
from valipop_core.simulation.machinery.families import places_in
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
        assert np.array_equal(roster.age, age_on(roster.birth, step.start))
        assert np.array_equal(roster.birthday, np.minimum(birthday(roster.birth, roster.age + 1), step.end))
        replaced.append(((ids >= first_new) & (roster.age > 1)).sum())
        return roster

    monkeypatch.setattr(engine, "call_roll", checked)
    settings = settings_for(tS="1800-01-01", tE="1865-01-01", t0_pop_size=5000, census_dates="none")
    simulate(settings, rates_for(settings))
    assert sum(replaced) > 100


def test_ids_are_found_though_they_leave_the_same_remainder():
    ids, sought = np.array([64, 0, 7, 128], np.int32), np.array([0, 128, 192, -1, 7, 64], np.int32)
    assert places_in(ids, sought).tolist() == [1, 3, -1, -1, 2, 0]
