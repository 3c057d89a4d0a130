"""What a life table means for one person. Its value is the chance of dying within a year of age.

The hazard is even within each year of age but the first, in which most deaths come early. A season multiplies it.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.properties import BIRTH_SEASON, DEATH_SEASON
from valipop_core.inputs.seasons import infant_hazard
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, calendar_parts, month_edges
from valipop_core.numerics.kernel_parts import kernel_part, shared_kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.simulation.machinery.step import Step

_LONGEST_YEAR = 382
"""In days by weight: a leap year whose whole season lies in February."""


class Mortality(NamedTuple):
    """A life table in one step."""

    row_of_age: Array
    chance_by_days: Array
    """For each row, the chance of dying within each number of days."""
    infants_dead: Array
    """Of all who are born, the share who die before each age in days."""
    infants_hazard: Array
    """Summed up to each age in days."""
    months: Array
    """The days that cut the step into months. Without a season it is all one."""
    infants_season: Array
    """The weight of each of those months."""
    season: Array
    """For all who are older, the sum of the weights before each day of the step. Empty without a season."""


def mortality_of(lifetable: Table, step: Step) -> Mortality:
    infants = infant_hazard(lifetable, step.table(BIRTH_SEASON), step.table(DEATH_SEASON))
    usual = lifetable.row_of_age, *_chances(lifetable), infants.by_age
    if not step.seasons.deaths:
        return Mortality(*usual, np.array([step.start, step.end]), np.ones(1), np.empty(0))
    months = month_edges(step.start, step.end)
    return Mortality(*usual, months, infants.by_month[calendar_parts(months[:-1])[1] - 1], step.seasons.deaths.running)


@cache
def _chances(lifetable: Table) -> tuple[Array, Array]:
    by_days = 1 - (1 - lifetable.values) ** (np.arange(_LONGEST_YEAR) / DAYS_PER_YEAR)
    return by_days, dead_by_day(float(lifetable.by_age[0, 0]))


def greatest_chances(mortality: Mortality) -> Array:
    """Nobody in a row has a greater chance in the step."""
    greatest, infants = mortality.chance_by_days[:, -1].copy(), mortality.row_of_age[0]
    in_worst_month = -np.expm1(-mortality.infants_hazard[-1] * mortality.infants_season.max())
    greatest[infants] = max(greatest[infants], in_worst_month)
    return greatest


@kernel_part
def chance_of_dying(mortality: Mortality, age: Any, row: Any, birth: Any, begin: Any, end: Any) -> float:
    """From the day `begin` up to `end`, all at one age, which has that row of the table."""
    if len(mortality.season):
        return _chance_in_season(mortality, age, row, birth, begin, end)
    if age:
        return float(mortality.chance_by_days[np.uint64(row), np.uint64(end - begin)])
    before, after = mortality.infants_dead[begin - birth], mortality.infants_dead[end - birth]
    return float((after - before) / max(1 - before, 1e-12))


@kernel_part
def _chance_in_season(mortality: Mortality, age: Any, row: Any, birth: Any, begin: Any, end: Any) -> float:
    weight = _weight(mortality, age, birth, begin, end)
    if not age:
        return float(-np.expm1(-weight))
    days = np.uint64(weight)
    fewer, more = (
        mortality.chance_by_days[np.uint64(row), days],
        mortality.chance_by_days[np.uint64(row), days + np.uint64(1)],
    )
    return float(fewer + (weight - days) * (more - fewer))


@kernel_part
def _weight(mortality: Mortality, age: Any, birth: Any, begin: Any, end: Any) -> float:
    """In proportion to the person's hazard from `begin` up to `end`. For an infant it is that hazard."""
    if not age:
        return _infants_hazard(mortality, birth, begin, end)
    if not len(mortality.season):
        return float(end - begin)
    last = len(mortality.season) - 1
    first, until = min(begin - mortality.months[0], last), min(end - mortality.months[0], last)
    return float(mortality.season[np.uint64(max(until, 0))] - mortality.season[np.uint64(max(first, 0))])


@shared_kernel_part
def _infants_hazard(mortality: Mortality, birth: Any, begin: Any, end: Any) -> float:
    total, by_age = 0.0, mortality.infants_hazard
    for month in range(len(mortality.infants_season)):
        first, until = max(begin, mortality.months[month]), min(end, mortality.months[month + 1])
        if first < until:
            total += mortality.infants_season[month] * (by_age[until - birth] - by_age[first - birth])
    return total


@kernel
def weight_of_days(mortality: Mortality, ages: Array, births: Array, begin: Array, end: Array) -> Array:
    weights = np.empty(len(ages))
    for i in range(len(ages)):
        weights[i] = _weight(mortality, ages[i], births[i], begin[i], end[i])
    return weights


def days_of_death(mortality: Mortality, ages: Array, births: Array, begin: Array, end: Array, draws: Array) -> Array:
    """For people who die between those days."""
    days, infants = begin + (draws * (end - begin)).astype(np.int32), (ages == 0).nonzero()[0]
    if len(infants):
        born, dead = births[infants], mortality.infants_dead
        before, after = dead[begin[infants] - born], dead[end[infants] - born]
        days_lived = dead.searchsorted(before + draws[infants] * (after - before), "right") - 1
        days[infants] = np.minimum(born + days_lived, end[infants] - 1)
    return np.asarray(days)


@kernel
def days_in_season(mortality: Mortality, ages: Array, births: Array, begin: Array, end: Array, shares: Array) -> Array:
    """The days by which they have met these shares of their hazard, found by bisection."""
    days = begin.copy()
    for i in range(len(days)):
        reached, until = shares[i] * _weight(mortality, ages[i], births[i], begin[i], end[i]), end[i]
        while until - days[i] > 1:
            middle = (days[i] + until) // 2
            if _weight(mortality, ages[i], births[i], begin[i], middle) <= reached:
                days[i] = middle
            else:
                until = middle
    return days
