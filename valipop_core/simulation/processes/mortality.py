"""What a life table means for one person. Its value is the chance of dying within a year of age.

The hazard is even within each year of age but the first, in which most deaths come early.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part


class Mortality(NamedTuple):
    row_of_age: Array
    chance_by_days: Array
    """For each row, the chance of dying within each number of days."""
    infants_dead: Array
    """Of all who are born, the share who die before each age in days."""


@cache
def mortality_of(lifetable: Table) -> Mortality:
    by_days = 1 - (1 - lifetable.values) ** (np.arange(367) / DAYS_PER_YEAR)
    return Mortality(lifetable.row_of_age, by_days, dead_by_day(float(lifetable.by_age[0, 0])))


@kernel_part
def chance_of_dying(mortality: Mortality, age: Any, row: Any, birth: Any, begin: Any, end: Any) -> float:
    """From the day `begin` up to `end`, all at one age, which has that row of the table."""
    if age:
        return float(mortality.chance_by_days[np.uint64(row), np.uint64(end - begin)])
    before, after = mortality.infants_dead[begin - birth], mortality.infants_dead[end - birth]
    return float((after - before) / max(1 - before, 1e-12))


def weight_of_days(mortality: Mortality, is_infant: Array, births: Array, begin: Array, end: Array) -> Array:
    """For each person, a number that is in proportion to the hazard from `begin` up to `end`."""
    before, after = (mortality.infants_dead.take(days - births, mode="clip") for days in (begin, end))
    return np.where(is_infant, after - before, end - begin)


def days_of_death(mortality: Mortality, ages: Array, births: Array, begin: Array, end: Array, draws: Array) -> Array:
    """For people who die between those days."""
    days, infants = begin + (draws * (end - begin)).astype(np.int32), (ages == 0).nonzero()[0]
    if len(infants):
        born, dead = births[infants], mortality.infants_dead
        before, after = dead[begin[infants] - born], dead[end[infants] - born]
        days_lived = dead.searchsorted(before + draws[infants] * (after - before), "right") - 1
        days[infants] = np.minimum(born + days_lived, end[infants] - 1)
    return np.asarray(days)
