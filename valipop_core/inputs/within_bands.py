"""How events spread within a cell, on which the tables are silent.

These weights never change a cell's total. The simulation and the expected counts both follow them.
"""

from functools import cache

import numpy as np

from valipop_core.inputs.tables import AGES, OPEN_END, Table
from valipop_core.numerics.arrays import Array

RESTING_DAYS = 365
RESTING_WEIGHT = 0.02
"""A day within a year of her last birth counts this much, so such births occur only where a cell needs them."""

_OPEN_BAND_YEARS = 10
_YEARS_TO_HALVE = 5
_FIRST_BIRTH_HAZARD = 2
_YOUNG_FATHERS = {15: 0.02, 16: 0.03, 17: 0.1, 18: 0.5, 19: 1}
"""Weights by age, so that a band such as 15-19 has its fathers near its top, where real ones are."""


@cache
def fertility_profile(ordered_birth: Table) -> Array:
    """Weights by single age and column: straight lines through each band's rate at its midpoint.

    With a flat rate, a fifth of the births at 15-19 would be to girls too young to marry, and real
    marriage tables could not be met.
    """
    low = ordered_birth.row_low
    end = np.where(ordered_birth.row_high == OPEN_END, low + _OPEN_BAND_YEARS, ordered_birth.row_high + 1)
    profile = np.zeros_like(ordered_birth.by_age)
    for column, rates in enumerate(ordered_birth.values.T):
        knots = dict.fromkeys([low[0], end[-1], *low[rates == 0], *end[rates == 0]], 0.0)
        knots.update(zip(((low + end) / 2)[rates > 0], rates[rates > 0], strict=True))
        ages = sorted(knots)
        profile[:, column] = np.interp(AGES + 0.5, ages, [knots[age] for age in ages])
    return profile


@cache
def partner_closeness() -> Array:
    """Weights by the woman's age and the man's, so that a band yields few very young or very old fathers."""
    grown = np.interp(AGES, list(_YOUNG_FATHERS), list(_YOUNG_FATHERS.values()))
    return np.asarray(0.5 ** (np.abs(AGES[:, None] - AGES) / _YEARS_TO_HALVE) * grown)


@cache
def childless_weight(ordered_birth: Table) -> float:
    """A childless woman's weight against a mother's, where they share a column such as `0+`.

    At equal weights and high fertility every woman would take a partner, and single men would run out.
    This weight gives first births a cumulative hazard of 2, which leaves about one woman in seven childless.
    """
    first_births = 1 - np.exp(-_FIRST_BIRTH_HAZARD)
    later_births = ordered_birth.by_age[:, 0].sum() - first_births
    return float(min(1, (_FIRST_BIRTH_HAZARD - first_births) / max(later_births, 1e-9)))
