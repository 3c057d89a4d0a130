"""What `untracking_age` means for a life, and for the tables."""

from dataclasses import replace

import numpy as np

from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.properties import PARTNERING
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, birthday


def untracking_day(birth: Array, age: float) -> Array:
    """The day on which each person reaches `age`, which may have a fraction."""
    years, fraction = divmod(age, 1)
    days = max(round(fraction * DAYS_PER_YEAR), 0 if years else 1)
    return np.asarray(birthday(birth, int(years)) + days)


def among_tracked(rates: Rates, age: float | None) -> Rates:
    """No untracked man is a partner, so the partnering table shares its total among the younger men."""
    if age is None:
        return rates
    schedule = rates[PARTNERING]
    return rates | {PARTNERING: Schedule(schedule.starts, [_men_under(age, table) for table in schedule.tables])}


def _men_under(age: float, partnering: Table) -> Table:
    shares = partnering.values * (partnering.column_low < age)
    totals = shares.sum(axis=1, keepdims=True)
    return replace(partnering, values=shares / np.where(totals > 0, totals, 1)) if totals.any() else partnering
