from dataclasses import replace

import numpy as np
import pytest

from tests.support.runs import rates_for, settings_for
from valipop_core.inputs.properties import ADULTEROUS_BIRTH, MARRIAGE
from valipop_core.numerics.randomness import luck, stream
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.sampling import ONE_EACH, Shortlist, reach


def ledger_of(cells, factor, binomial=True):
    table = replace(rates_for(settings_for())[MARRIAGE].tables[0], values=np.zeros((cells, 1)))
    return Ledger(table, factor, binomial)


def step(ledger, time, due, candidates=1000):
    """The events made in each cell."""
    cells = np.repeat(np.arange(len(ledger.balance)), candidates)
    keys, due = np.arange(len(cells), dtype=np.uint64), np.full(len(ledger.balance), float(due))
    chosen = ledger.choose(due, cells, np.ones(len(cells)), keys, stream(1, "test", time))
    ledger.record(cells[chosen])
    ledger.end_step()
    return ledger.tally(cells[chosen])


@pytest.mark.parametrize(("factor", "balance", "made"), [(1, 30, 130), (1, -30, 70), (0.5, 30, 115), (9, 30, 130)])
def test_a_step_aims_at_its_expectation_plus_the_factor_times_the_balance(factor, balance, made):
    ledger = ledger_of(1, factor, binomial=False)
    ledger.balance[:] = balance
    assert step(ledger, 0, 100) == made


@pytest.mark.parametrize("factor", [1, 2, 50])
def test_the_balance_stays_within_one_step_of_chance(factor):
    ledger = ledger_of(1, factor)
    made = sum(step(ledger, time, 100) for time in range(400))
    assert abs(made - 40_000) < 4 * np.sqrt(90)


def test_a_cell_with_nothing_due_gets_no_event_whatever_its_balance():
    ledger = ledger_of(1, 1)
    ledger.balance[:] = 50
    assert step(ledger, 0, 0) == 0


def test_a_long_shortfall_is_logged_and_does_not_return_as_a_burst():
    ledger = ledger_of(1, 1, binomial=False)
    for time in range(20):
        step(ledger, time, 100, candidates=40)
    assert ledger.unmet + ledger.balance == 20 * 60
    assert step(ledger, 20, 100) <= 125


def test_correction_does_not_make_rare_events_commoner():
    ledger = ledger_of(20_000, 1)
    made = sum(step(ledger, time, 0.05, candidates=5).sum() for time in range(10))
    assert made == pytest.approx(10_000, abs=4 * np.sqrt(10_000))


def test_rounding_carries_its_remainder_even_without_correction():
    ledger = ledger_of(1, 0, binomial=False)
    assert sum(step(ledger, time, 0.3) for time in range(10)) == 3


@pytest.mark.parametrize(("postponed", "aim"), [(0, 10), (3, 13), (30, 20)])
def test_without_correction_postponed_events_are_tried_again_once_and_within_reason(postponed, aim):
    ledger = Ledger(rates_for(settings_for())[ADULTEROUS_BIRTH].tables[0], factor=0, binomial=True)
    cells, weights, keys = np.zeros(100, np.int64), np.ones(100), np.arange(100, dtype=np.uint64)
    aims = []
    for step in range(3):
        ledger.choose(np.array([10.0, 0, 0]), cells, weights, keys, np.uint64(step))
        aims.append(ledger.scale[cells] @ weights)
        ledger.postpone(cells[: postponed * (step == 0)])
        ledger.end_step()
    assert aims == pytest.approx([10, aim, 10])


@pytest.mark.parametrize("binomial", [True, False])
def test_a_shortlist_gives_the_events_that_the_whole_list_does(binomial):
    # In the last cell the heaviest are certain of an event.
    due, cells, salt = np.array([0, 5, 60, 900.0]), np.repeat(np.arange(4), 1000), stream(1, "test")
    keys = np.arange(len(cells), dtype=np.uint64)
    weights = luck(keys, stream(1, "weight"))
    totals, ledger = np.bincount(cells, weights), ledger_of(4, 1, binomial)
    aim = ledger.aim(due)
    reaches = np.array([reach(*cell, 1.0, binomial) for cell in zip(aim, totals, strict=True)])
    listed = np.flatnonzero(luck(keys, salt) < weights * reaches[cells])
    chosen = ledger.choose_from(Shortlist(cells[listed], weights[listed], keys[listed], ONE_EACH, totals), aim, salt)
    assert len(listed) < len(cells) / 2
    assert np.array_equal(listed[chosen], ledger_of(4, 1, binomial).choose(due, cells, weights, keys, salt))
