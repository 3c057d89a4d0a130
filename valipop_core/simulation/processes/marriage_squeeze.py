"""Fewer single women become mothers when single men run short.

Where a column such as `0+` leaves open how many births are first births, a fast-growing population would
otherwise use up its men, whose cohorts are older and so smaller, and the partnering table could not be met.
Widows would do the same where the older men are untracked.
"""

import numpy as np

from valipop_core.inputs.properties import ORDERED_BIRTH, PARTNERING
from valipop_core.inputs.tables import NO_CELL
from valipop_core.numerics.arrays import Array
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step

ENOUGH_SINGLE = 0.05
"""Of the men in a band of ages."""
_SOUGHT_SHARE = 0.05
_LEAST_WEIGHT = 0.02


def squeeze_weights(state: State, step: Step, women: Roster, men: Roster) -> Array:
    """1, except for a single woman who seeks men in a band that has too few left."""
    if step.ledgers[ORDERED_BIRTH].table.column_high[0] == 0 and step.settings.untracking_age is None:
        return np.ones(len(women))
    partnering, single_from = step.ledgers[PARTNERING].table, state.people["single_from"]
    bands = partnering.column_of(np.arange(len(men.at_least)))[men.age]
    bands, ids = bands[bands != NO_CELL], men.id[bands != NO_CELL]
    everyone = np.bincount(bands, minlength=len(partnering.columns))
    single = np.bincount(bands, single_from[ids] < step.start, len(everyone))
    supply = np.where(everyone > 0, single / np.maximum(everyone, 1) / ENOUGH_SINGLE, 1)
    # The last single men are mostly too newly so to father a child, so the weight falls faster than their number.
    by_row = np.where(partnering.values >= _SOUGHT_SHARE, supply**2, 1).min(axis=1).clip(_LEAST_WEIGHT, 1)
    return np.where(single_from[women.id] < step.start, by_row[partnering.filled_row_of_age][women.age], 1)
