"""`exact_t0_size`: a burn-in that ends a little too large, and whole households that leave on its last day.

Households are drawn with equal chances, so those who stay keep their mix of ages and families.
"""

import math
from collections.abc import Callable

import numpy as np

from valipop_core.config.settings import SimulationSettings
from valipop_core.errors import ValipopError
from valipop_core.log import log
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.engine import Simulation
from valipop_core.simulation.machinery.families import households_of
from valipop_core.simulation.machinery.roll_call import call_roll
from valipop_core.simulation.machinery.size_limits import DiedOutError
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import partner_leaves

_PATIENT_TRIES, _MOST_TRIES = 5, 20
_MOST_SCALE = 50
_BEYOND_CHANCE = 1000
"""A population of this size does not die out by bad luck."""


def with_exact_size(settings: SimulationSettings, seed: int, burn_in: Callable[[int], Simulation]) -> Simulation:
    """`burn_in` runs to t0 with the founders that are meant for a given size."""
    size, t0 = settings.t0_pop_size, day_number(settings.t0)
    # The margin covers most of what chance does to the size, so the second try usually serves.
    margin = 0.002 + 2 / math.sqrt(size)
    nominal, largest = size, _MOST_SCALE * size + _BEYOND_CHANCE
    for tries in range(1, _MOST_TRIES + 1):
        try:
            simulation = burn_in(nominal)
        except DiedOutError:
            if nominal > _BEYOND_CHANCE:
                raise
            alive = 0
        else:
            alive = simulation.state.count_living()
        log.debug("Founders for a size of %d gave %d people at t0.", nominal, alive)
        close = alive <= size * (1 + 2 * margin) or tries >= _PATIENT_TRIES
        if alive >= size and close and _thin(simulation.state, Step(t0, t0 + 1, seed, settings, {}), alive - size):
            return simulation
        if nominal == largest and alive < size:
            break
        wanted = math.ceil(nominal * min(size * (1 + margin) / max(alive, 1), 10))
        nominal = min(wanted + (wanted == nominal), largest)
    raise ValipopError(
        f"exact_t0_size cannot be met: founders for a size of {nominal:,} left {alive:,} people at t0, against a "
        f"t0_pop_size of {size:,}. Set set_up_br and set_up_dr to the rates that `valipop check` gives, or move tS."
    )


def _thin(state: State, step: Step, surplus: int) -> bool:
    """Whether households could be found that make up the surplus exactly."""
    if surplus == 0:
        return True
    roster, day = call_roll(state, step, None, 0), step.start - 1
    head = np.arange(len(roster))  # An orphan is a household.
    members, heads = households_of(state, step, roster, head)
    head[members] = heads
    people = state.people.data.take(roster.id)
    eventful = np.any([people[name] == day for name in ("birth", "arrival", "single_from", "last_birth")], axis=0)
    sizes = np.bincount(head, minlength=len(head))
    sizes[head[eventful | (partner_leaves(state, step, roster.id) != NEVER)]] = 0
    order = np.argsort(luck(roster.key, step.salt("surplus")))
    chosen = order[_adding_up_to(surplus, sizes[order])]
    state.people["departure"][roster.id[np.isin(head, chosen)]] = day
    return bool(sizes[chosen].sum() == surplus)


def _adding_up_to(total: int, sizes: Array) -> Array:
    """Each in turn, passing over those that no longer fit."""
    taken = np.zeros(len(sizes), bool)
    while (fits := ~taken & (sizes > 0) & (sizes <= total)).any():
        more = fits & (np.cumsum(sizes * fits) <= total)
        taken, total = taken | more, total - sizes[more].sum()
    return taken
