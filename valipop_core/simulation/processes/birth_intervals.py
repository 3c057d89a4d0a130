"""How a mother's chance of another birth depends on the time since her last.

Nursing delays the next conception, and a long wait suggests that a couple has stopped. The curve follows the intervals
in Skellefteå's registers of 1821 to 1900 (Demographic Data Base, Umeå), as hazards among couples of whom 85% go on.
It only chooses among a cell's women, and never changes its total.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from valipop_core.inputs.within_bands import RESTING_DAYS, RESTING_WEIGHT
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part

_WEIGHT_BY_MONTHS = {10: RESTING_WEIGHT, 12: 0.06, 18: 0.3, 24: 0.8, 30: 1, 36: 0.8, 48: 0.3, 60: 0.15}

_DAYS_KEPT = 6 * 366
"""The curves are level, or nearly so, in their last year, which so stands for all later ones."""
MONTHS_SINCE = np.arange(_DAYS_KEPT) * 12 / DAYS_PER_YEAR
USUAL = np.interp(MONTHS_SINCE, list(_WEIGHT_BY_MONTHS), list(_WEIGHT_BY_MONTHS.values()))
"""The weight of each day after a birth, for a woman with a partner."""
WHEN_SINGLE = np.where(np.arange(_DAYS_KEPT) < RESTING_DAYS, RESTING_WEIGHT, 1)
"""A woman whose next child needs a new partner only rests for a year."""


def running_sums(curves: Sequence[Array]) -> Array:
    """For each curve, the sum of its weights up to each day after a birth."""
    return np.pad(np.cumsum(curves, axis=1), ((0, 0), (1, 0)))


@kernel_part
def weighted_days(sums: Array, curve: Any, last_birth: Any, first: Any, end: Any) -> Any:
    """The days from `first` up to `end`, a year at most, each by its weight."""
    since = min(max(first - last_birth, 0), _DAYS_KEPT - 366)
    until = since + max(end - first, 0)
    return sums[np.uint64(curve), np.uint64(until)] - sums[np.uint64(curve), np.uint64(since)]
