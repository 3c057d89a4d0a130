"""Work in batches, and the shortcuts of the draws, against the plain way."""

import numpy as np
import pytest

from tests.support.paths import EXAMPLE
from tests.support.runs import SEED, rates_for, run
from valipop_core.households import homes
from valipop_core.households.addresses import draw_addresses
from valipop_core.households.machinery import birthdays, stays, timeline
from valipop_core.identities import labels, occupations
from valipop_core.identities.causes import draw_causes
from valipop_core.identities.labels import NO_LABEL, Lottery
from valipop_core.identities.names import draw_names
from valipop_core.inputs.geography import read_geography
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.ordering import in_batches


def test_small_batches_give_the_same_annotations(monkeypatch):
    settings, _, population = run(t0_pop_size=1000)
    people, end, streets = population.people, day_number(settings.tE), read_geography(EXAMPLE)[0]
    rates = {group: rates_for(settings, group=group) for group in ("names", "causes", "occupations", "households")}

    def annotations():
        return [
            draw_names(people, rates["names"], SEED),
            draw_causes(people, rates["causes"], SEED),
            occupations.draw_occupations(people, rates["occupations"], "resample", end, SEED),
            draw_addresses(population, rates["households"], streets, 1, end, SEED),
        ]

    whole = annotations()
    for module in (birthdays, homes, labels, occupations, stays, timeline):
        monkeypatch.setattr(module, "in_batches", lambda rows, size=None: in_batches(rows, 777))
    batched = annotations()
    assert batched == whole and batched[-1]["home_id"].num_chunks > 5


@pytest.mark.parametrize("rows, columns", [(1, 1), (1, 5000), (1000, 30)])
def test_a_lottery_gives_the_first_label_whose_running_share_is_above_the_draw(rows, columns):
    random = np.random.default_rng(1)
    shares = random.random((rows, columns)) ** 20 * (np.arange(columns) % 3 != 1)
    running = shares.cumsum(axis=1) / shares.cumsum(axis=1)[:, -1:]
    row = random.integers(rows, size=3000)
    at_an_edge = np.floor(running[row[:1000], random.integers(columns, size=1000)] * 2**53) + [-1, 0, 1, 2] * 250
    draws = np.append(at_an_edge.clip(0, 2**53 - 1) / 2**53, [0, *random.random(1999)])
    expected = (running[row] <= draws[:, None]).sum(axis=1)
    assert np.array_equal(Lottery(np.arange(columns), shares).draw(draws, row), expected)


def test_a_row_of_zeros_gives_no_label():
    lottery = Lottery(np.array([7, 8]), np.array([[0.0, 0], [0, 1]]))
    assert lottery.draw(np.array([0, 0.9, 0]), np.array([0, 0, 1])).tolist() == [NO_LABEL, NO_LABEL, 8]
