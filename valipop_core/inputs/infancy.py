"""When in their first year infants die, on which a life table is silent.

The shares are those of the log-quadratic model of Guillot, Romero Prieto, Verhulst and Gerland (2022), in its pattern
for the history of today's high-income countries. The higher the mortality, the more of it falls after the first weeks.
"""

from functools import lru_cache

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR

_DAYS = np.array([7, 28, 91, 183, 365])
_DEAD_BY_THEN = {
    # The chance of dying in the first year: the shares of those deaths that come before each of the ages above.
    0.0041: (0.499, 0.656, 0.803, 0.909, 1),
    0.0083: (0.557, 0.678, 0.812, 0.917, 1),
    0.0208: (0.535, 0.643, 0.782, 0.899, 1),
    0.0405: (0.453, 0.576, 0.731, 0.865, 1),
    0.0773: (0.340, 0.485, 0.661, 0.815, 1),
    0.1117: (0.272, 0.426, 0.613, 0.780, 1),
    0.2: (0.165, 0.333, 0.538, 0.724, 1),  # The last two rows, carried on in the logarithm of the chance.
}
_AGES_IN_DAYS = np.arange(367)


@lru_cache(maxsize=4096)
def dead_by_day(chance: float) -> Array:
    """Of all who are born, the share who die before each age from 0 to 366 days, if `chance` die in the first year."""
    levels, shares = np.log(list(_DEAD_BY_THEN)), np.array(list(_DEAD_BY_THEN.values()))
    at_level = [np.interp(np.log(max(chance, 1e-9)), levels, column) for column in shares.T]
    later = np.interp(np.log(np.maximum(_AGES_IN_DAYS, 1)), np.log(_DAYS), at_level)
    # Within the first week the share grows as the root of the age, so the first day has over a third of it.
    return np.asarray(chance * later * np.sqrt(np.minimum(_AGES_IN_DAYS / _DAYS[0], 1)))


def years_lived_in_infancy(chance: float) -> float:
    """For each person born, the part of the first year that is lived: L0 in a life table with a radix of 1."""
    return float(1 - dead_by_day(chance)[1:366].sum() / DAYS_PER_YEAR)


def infant_chance_of(rate: float) -> float:
    """The chance of dying in the first year (q0) at which a run has this many infant deaths a year lived (m0)."""
    chance = min(rate, 1.0)
    for _ in range(20):
        lost_by_each_death = (1 - years_lived_in_infancy(chance)) / max(chance, 1e-12)
        chance = min(rate / (1 + rate * lost_by_each_death), 1.0)
    return chance
