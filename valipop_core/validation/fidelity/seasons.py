"""Events by month or weekday, against their tables. Each year's own events are shared out among its days."""

import numpy as np
import pandas as pd

from valipop_core.inputs import properties as props
from valipop_core.inputs.crises import Crisis
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import Property
from valipop_core.inputs.seasons import place_in_cycle, weights_on
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.population.batches import headcounts
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.tally import CORRECTED_STEP, counted_days, plain_tally

_WEDDINGS = (props.WEDDING_SEASON, props.WEDDING_WEEKDAY)


def tally_season(prop: Property, history: History, rates: Rates, edges: Array, crises: list[Crisis]) -> pd.DataFrame:
    """The exposure is the events due without any season. The total is of those on days that are at least average."""
    people, days = history.population.people, np.arange(edges[0], edges[-1])
    epoch = edges.searchsorted(days, "right") - 1
    year = np.cumsum(np.diff(epoch * 1e6 + (days - edges[epoch]) // DAYS_PER_YEAR, prepend=-1) > 0)
    observed = counted_days(_events(prop, history), int(edges[0]), int(edges[-1]))
    observed[np.isin(year, year[_is_uneven(prop, days, people.founded_on, crises)])] = 0
    alive = headcounts(people, int(edges[0]) + 1, int(edges[-1])) + 1.0
    season = np.prod([weights_on(days, rates, own) for own in (_WEDDINGS if prop in _WEDDINGS else [prop])], axis=0)
    even = alive * (np.bincount(year, observed) / np.maximum(np.bincount(year, alive * season), 1e-300))[year]
    tables = [rates[prop].at(first) for first in edges[:-1]]
    return _by_row(tables, edges, epoch, place_in_cycle(prop, days), observed, even * season, even)


def _is_uneven(prop: Property, days: Array, founded_on: int, crises: list[Crisis]) -> Array:
    """A year with such a day is left out. In a structure's first year, weddings that would be earlier crowd in."""
    uneven = (days == founded_on) & (prop is props.WEDDING_SEASON)
    for crisis in crises if prop is props.DEATH_SEASON else ():
        uneven |= (crisis.start <= days) & (days < crisis.end)
    return np.asarray(uneven)


def _by_row(tables: list[Table], edges: Array, epoch: Array, places: Array, *daily: Array) -> pd.DataFrame:
    """Sums the days of each epoch into the rows of its table."""
    prop, sizes = tables[0].prop, np.array([len(table.rows) for table in tables])
    cells = (sizes.cumsum() - sizes)[epoch] + np.array([table.row_of_age for table in tables])[epoch, places]
    observed, expected, even = (np.bincount(cells, counts, sizes.sum()) for counts in daily)
    own = np.arange(len(tables)).repeat(sizes)
    files, rows = [tables[i].file for i in own], [row for table in tables for row in table.rows]
    tally = plain_tally(prop, files, rows, edges[own], observed, expected, CORRECTED_STEP if prop.cycle == 12 else 1)
    trials, is_high = (
        np.bincount(own, observed)[own],
        np.concatenate([table.values[:, 0] > 1 - 1e-9 for table in tables]),
    )
    lows, in_total = (
        np.concatenate([table.row_low for table in tables]),
        trials / np.bincount(own, is_high)[own].clip(1),
    )
    return tally.assign(row_low=lows, exposure=even, in_total=is_high, trials=trials, trials_in_total=in_total)


def _events(prop: Property, history: History) -> list[Array]:
    """Their days, in batches. Twins count once."""
    people, couples = history.population.people, history.population.partnerships
    if prop is props.BIRTH_SEASON:
        return [own.day for own in history.maternities]
    if prop is props.DEATH_SEASON:
        return [people.death_date[people.resident]]
    return [couples.marriage_date[couples.marriage_date >= people.entry[couples.female_id]]]


def average_by_epoch(rates: Rates, prop: Property, edges: Array) -> Array:
    """The season's average weight. It departs from 1 only in an epoch that is not whole years."""
    if prop not in rates:
        return np.ones(len(edges) - 1)
    weights = weights_on(np.arange(edges[0], edges[-1]), rates, prop)
    years = np.diff(edges) / DAYS_PER_YEAR
    is_whole = (years > 0.5) & (np.abs(years - years.round()) * DAYS_PER_YEAR < 2)
    return np.where(is_whole, 1, np.add.reduceat(weights, edges[:-1] - edges[0]) / np.diff(edges))
