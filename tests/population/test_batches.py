import numpy as np
import pandas as pd
import pytest

from tests.support.runs import run
from valipop_core.numerics.arrays import NOBODY
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.ordering import in_batches
from valipop_core.population import batches
from valipop_core.report.detailed_results import detailed_results
from valipop_core.validation.counts import Frame
from valipop_core.validation.fidelity.definitions import checked_properties, tally
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.observed import count_population
from valipop_core.validation.realism import lives
from valipop_core.validation.realism.marks import figures_of


@pytest.fixture
def small_batches(monkeypatch):
    def shrink():
        monkeypatch.setattr(batches, "_FEWEST_IN_A_SEARCH", 1)
        monkeypatch.setattr(in_batches, "__defaults__", (97,))

    return shrink


def test_batches_count_as_whole_columns_do(small_batches):
    settings, _, population = run(t0_pop_size=1000)
    people, first = population.people, day_number(settings.t0)
    small_batches()
    days = range(first, first + 400)
    assert batches.headcounts(people, days[0], days[-1]).tolist() == [people.present_on(day).sum() for day in days]
    assert np.array_equal(batches.present_on(people, first), people.present_on(first))
    children = np.flatnonzero(people.mother_id != NOBODY)
    mothers = people.mother_id[children]
    assert np.array_equal(batches.times_named(people.mother_id, len(people)), np.bincount(mothers, None, len(people)))
    in_order = children[np.lexsort((people.birth_date[children], mothers))]
    assert np.array_equal(np.concatenate([own for _, own in batches.by_mothers(people)]), in_order)


def test_no_result_depends_on_the_size_of_a_batch(small_batches):
    settings, rates, population = run(t0_pop_size=1000)

    def results():
        counts = count_population(population, rates, Frame.of(settings, rates, population.people))
        return (
            [table.tobytes() for table in counts],
            detailed_results(population, settings.t0, settings.tE),
            figures_of(lives.MARKS, lives.Lives(population, day_number(settings.t0), day_number(settings.tE))),
        )

    def tallies():
        return tally(History(population), rates, settings, checked_properties(History(population), rates))

    whole, whole_tallies = results(), tallies()
    small_batches()
    assert results() == whole
    # A crisis's hazards are summed in another order, which moves the last bits.
    pd.testing.assert_frame_equal(tallies(), whole_tallies, rtol=1e-12, atol=0)
