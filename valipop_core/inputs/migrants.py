"""The tables of emigration and immigration, and the ages within a row at which immigrants arrive."""

from functools import cache

import numpy as np

from valipop_core.inputs import properties as props
from valipop_core.inputs.tables import AGES, OPEN_END, Table
from valipop_core.numerics.arrays import Array

EMIGRATION = (props.FEMALE_EMIGRATION, props.MALE_EMIGRATION)
IMMIGRATION = (props.FEMALE_IMMIGRATION, props.MALE_IMMIGRATION)
FLOWS = (*EMIGRATION, *IMMIGRATION)

_OPEN_ROW_YEARS = 10
"""The immigrants of a row such as 65+ are in its first years."""


@cache
def arrival_widths(immigration: Table) -> Array:
    """For each row, the years of age over which its immigrants are evenly spread."""
    high = np.where(immigration.row_high == OPEN_END, immigration.row_low + _OPEN_ROW_YEARS - 1, immigration.row_high)
    return np.asarray(np.maximum(np.minimum(high, AGES[-1]) - immigration.row_low + 1, 1))


@cache
def arrivals_by_age(immigration: Table | None) -> Array:
    """Immigrants of each single age, out of the years lived by everyone."""
    if immigration is None:
        return np.zeros(len(AGES))
    widths, lows = (column[immigration.row_of_age] for column in (arrival_widths(immigration), immigration.row_low))
    return np.asarray(immigration.by_age[:, 0] / widths * (lows + widths > AGES))
