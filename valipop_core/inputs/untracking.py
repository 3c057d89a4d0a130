"""What `untracking_age` means for a life, and for the tables."""

from dataclasses import replace

import numpy as np

from valipop_core.inputs.migrants import IMMIGRATION, arrival_widths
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
    """No untracked man is a partner, so the partnering table shares its total among the younger men.

    Nobody arrives untracked either.
    """
    if age is None:
        return rates
    changes = {PARTNERING: _men_under} | {prop: _arrivals_under for prop in IMMIGRATION if prop in rates}
    return rates | {
        prop: Schedule(rates[prop].starts, [change(age, table) for table in rates[prop].tables])
        for prop, change in changes.items()
    }


def _arrivals_under(age: float, immigration: Table) -> Table:
    """A row keeps the share of its ages that are wholly below `age`."""
    widths = arrival_widths(immigration)
    kept = np.clip(int(age) - immigration.row_low, 0, widths)
    high = np.where((kept > 0) & (kept < widths), immigration.row_low + kept - 1, immigration.row_high)
    return replace(immigration, row_high=high, values=immigration.values * (kept / widths)[:, None])


def _men_under(age: float, partnering: Table) -> Table:
    shares = partnering.values * (partnering.column_low < age)
    totals = shares.sum(axis=1, keepdims=True)
    return replace(partnering, values=shares / np.where(totals > 0, totals, 1)) if totals.any() else partnering
