import numpy as np
import pytest
from scipy import stats

from tests.support.chance import allowed_error
from tests.support.runs import changed, rates_for, run, settings_for, simulate
from valipop_core.errors import ValipopError
from valipop_core.inputs import properties as props
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.population.integrity import Limits, breaches
from valipop_core.validation.counts import Frame
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

EXACT = {"exact_t0_size": True, "tS": "1760-01-01", "tE": "1861-01-01"}


@pytest.mark.parametrize(
    ("size", "changes"), [(7, {}), (1001, {"set_up_br": 0.01, "set_up_dr": 0}), (2000, {"untracking_age": 60})], ids=str
)
def test_the_size_at_t0_is_exact(size, changes):
    settings, _, population = run(**EXACT | changes, t0_pop_size=size)
    assert population.people.present_on(day_number(settings.t0)).sum() == size
    assert breaches(population, Limits.of(settings)) == []


def test_a_small_surplus_of_all_ages_leaves_and_the_later_rates_hold():
    settings, rates, population = run(**EXACT | {"tE": "1880-01-01"})
    people, t0 = population.people, day_number(settings.t0)
    assert people.present_on(t0).sum() == settings.t0_pop_size
    assert breaches(population, Limits.of(settings)) == []
    fidelity = check_fidelity(History(population), rates, settings)
    assert fidelity.verdict == "pass", fidelity.summary()["worst"]
    assert Frame.of(settings, rates, people).years.start == settings.t0.year

    left = people.emigration_date == t0 - 1
    # The surplus is what chance does to the size, and the 0.4% that the burn-in is allowed besides.
    assert 0 < left.sum() < allowed_error(settings.t0_pop_size) + 0.004 * settings.t0_pop_size
    ages = age_on(people.birth_date, t0)
    # Households of about four move together, which widens chance by a factor of two at most.
    error = 2 * ages[people.present_on(t0)].std() / np.sqrt(left.sum())
    assert abs(ages[left].mean() - ages[people.present_on(t0)].mean()) < stats.norm.isf(0.0005) * error


def test_inputs_that_cannot_reach_the_size_are_refused():
    settings = settings_for(**EXACT | {"tS": "1859-01-01"}, t0_pop_size=500, set_up_br=0.001)
    with pytest.raises(ValipopError, match=r"exact_t0_size cannot be met.*set_up_br"):
        simulate(settings, changed(rates_for(settings), props.ORDERED_BIRTH, lambda table: table.values * 0))
