"""Leaving the run at `untracking_age`.

It ends no partnership, since only death and separation do. Whoever remains therefore stays partnered: they
take no new partner, do not emigrate, and a woman has no more children.
"""

import numpy as np

from valipop_core.inputs.untracking import untracking_day
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.population.columns import follow
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step


def tracked_until(step: Step, births: Array) -> Array:
    """The day of untracking, or the end of the step if that comes first."""
    age = step.settings.untracking_age
    if age is None:
        return np.full_like(births, step.end)
    return np.asarray(np.clip(untracking_day(births, age), step.start, step.end), births.dtype)


def untrack(state: State, step: Step, ids: Array, exits: Array) -> None:
    """Those who exit within the step, and not by death."""
    if step.settings.untracking_age is not None:
        leaving = np.flatnonzero(exits < step.end)
        leaving = leaving[state.people["death"][ids[leaving]] == NEVER]
        state.people["departure"][ids[leaving]] = exits[leaving]


def partner_leaves(state: State, step: Step, ids: Array) -> Array:
    """The day on which each one's partner is untracked, as far as it is known, or NEVER."""
    if step.settings.untracking_age is None:
        return np.full(len(ids), NEVER, np.int32)
    people, couples = state.people, state.couples
    couple = np.where(people["single_from"][ids] >= step.start, people["partnership"][ids], NOBODY)
    partner = np.where(people["male"][ids], follow(couples["woman"], couple), follow(couples["man"], couple))
    return follow(people["departure"], partner, NEVER)
