"""What the tables of seasons and weekdays mean: each day's events against the average day's."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from valipop_core.errors import Fault, refusal
from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import Property
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_IN_MONTHS, calendar_parts, weekday_of

MONTH_OF_DAY = np.arange(12).repeat(DAYS_IN_MONTHS.round().astype(int))
"""From 0, for each day of a common year."""
FITTING_ROUNDS = 40


def with_average_of_one(table: Table, warnings: list[Fault]) -> Table:
    """The table as the run reads it."""
    if not table.values.any():
        raise refusal(table.file, None, "every value is 0, so no day could have an event.")
    table = replace(table, values=table.values / (most := table.values.max()))
    average = np.average(weights_of(table), weights=DAYS_IN_MONTHS if table.prop.cycle == 12 else None)
    if table.prop.cycle == 12 and abs(average * most - 1) > 0.1:
        cause = f"the values average {average * most:.3g}; rescaled to 1. Each is read as its month's events a day."
        warnings.append(Fault(table.file, None, cause))
    return replace(table, values=table.values / average)


def weights_of(table: Table | None) -> Array:
    """From January, or from Monday. Without a table, all months are alike."""
    return table.by_age[1 : table.prop.cycle + 1, 0] if table else np.ones(12)


def place_in_cycle(prop: Property, days: Array) -> Array:
    """Each day's month or weekday, from 1."""
    return calendar_parts(days)[1] if prop.cycle == 12 else weekday_of(days)


def weights_on(days: Array, rates: Rates, prop: Property, read: Callable[[Table], Array] = weights_of) -> Array:
    """Each day's, by the file that serves it."""
    if prop not in rates:
        return np.ones(len(days))
    weights, places = np.empty(len(days)), place_in_cycle(prop, days) - 1
    for table, served in rates[prop].split(days):
        if len(served):
            weights[served] = read(table)[places[served]]
    return weights


class InfantHazard(NamedTuple):
    """An infant's hazard on a day is that of its age, times the weight of the month."""

    by_age: Array
    """Summed up to each age from 0 to 366 days."""
    by_month: Array


@cache
def infant_hazard(lifetable: Table, births: Table | None, deaths: Table | None) -> InfantHazard:
    """The hazard under which infants' deaths follow the season of deaths, and keep their number and their ages.

    So many die young that their deaths would otherwise follow the season of births too. The method is iterative
    proportional fitting.
    """
    dead = np.minimum(dead_by_day(float(lifetable.by_age[0, 0])), 1 - 1e-12)
    hazard, dying, by_month = -np.diff(np.log1p(-dead)), np.diff(dead), np.ones(12)
    if deaths and dying.any():
        months, wanted = _months_by_age(births), weights_of(deaths) * np.bincount(MONTH_OF_DAY) / 365 * dying.sum()
        for _ in range(FITTING_ROUNDS):
            by_age = 1 / np.maximum(months @ by_month, 1e-3)
            by_month = wanted / np.maximum((dying * by_age) @ months, 1e-12)
        hazard = hazard * by_age
    return InfantHazard(np.append(0, hazard.cumsum()), by_month)


@cache
def _months_by_age(births: Table | None) -> Array:
    """For each age in days, the shares of infants who reach it in each month."""
    born = weights_of(births)[MONTH_OF_DAY] / 365
    return np.array([np.bincount(MONTH_OF_DAY, np.roll(born, age)) for age in range(366)])
