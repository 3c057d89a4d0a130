"""How a mother's chance of another birth depends on the time since her last, and on whether that child lived.

Nursing delays the next conception, so the next birth comes sooner after an infant's death. A long wait suggests that
a couple has stopped. The curves follow the intervals in Skellefteå's registers of 1821 to 1900 (Demographic Data Base,
Umeå), as hazards among couples of whom 85% go on. They only choose among a cell's women, and never change its total.
"""

from functools import cache

import numpy as np

from valipop_core.inputs.within_bands import RESTING_DAYS, RESTING_WEIGHT
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.simulation.machinery.state import WHOLE_INFANCY

_AFTER_A_SURVIVOR = {10: RESTING_WEIGHT, 12: 0.06, 18: 0.3, 24: 0.8, 30: 1, 36: 0.8, 48: 0.3, 60: 0.15}
"""Weights by the months since the birth."""
_AFTER_A_DEATH = {9: 0, 11: 1.3, 19: 1.3, 30: 0.5, 42: 0.3, 54: 0.15}
"""By the months since the infant's death. Until they begin to count, the curve above holds."""

WITHOUT_PARTNER = WHOLE_INFANCY + 1
"""The curve of a woman whose next child needs a new partner: she only rests for a year."""
_DAYS_KEPT = 6 * 366


@cache
def interval_curves() -> Array:
    """For each curve, the sum of its weights up to each day after a birth. The first 12 are by the month of death."""
    days = np.arange(_DAYS_KEPT)
    months = days * 12 / DAYS_PER_YEAR
    survivor = np.interp(months, list(_AFTER_A_SURVIVOR), list(_AFTER_A_SURVIVOR.values()))
    since_death = months - np.arange(WHOLE_INFANCY)[:, None]
    bereaved = np.interp(since_death, list(_AFTER_A_DEATH), list(_AFTER_A_DEATH.values()))
    bereaved = np.where(since_death < 11, np.maximum(bereaved, survivor), bereaved)
    curves = np.vstack([bereaved, survivor, np.where(days < RESTING_DAYS, RESTING_WEIGHT, 1)])
    return np.pad(curves.cumsum(axis=1), ((0, 0), (1, 0)))


@kernel_part
def weighted_days(curves: Array, curve: int, last_birth: int, first: int, end: int) -> float:
    """The days from `first` up to `end`, each by its weight. They span a year at most."""
    # The curves are level, or nearly so, in their last year, which so stands for all later ones.
    since = min(max(first - last_birth, 0), _DAYS_KEPT - 366)
    row, until = np.uint64(curve), np.uint64(since + max(end - first, 0))
    return float(curves[row, until] - curves[row, np.uint64(since)])
