"""Events by month or weekday, against their tables. Each year's own events are shared out among its days."""

from itertools import pairwise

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
    daily, places, tallies = np.array([observed, even * season, even]), place_in_cycle(prop, days), []
    for first, end in pairwise(edges):
        table, own = rates[prop].at(first), slice(first - edges[0], end - edges[0])
        tallies.append(_tally(table, first, table.row_of_age[places[own]], daily[:, own]))
    return pd.concat(tallies)


def _is_uneven(prop: Property, days: Array, founded_on: int, crises: list[Crisis]) -> Array:
    """A year with such a day is left out. In a structure's first year, weddings that would be earlier crowd in."""
    uneven = (days == founded_on) & (prop is props.WEDDING_SEASON)
    for crisis in crises if prop is props.DEATH_SEASON else ():
        uneven |= (crisis.start <= days) & (days < crisis.end)
    return np.asarray(uneven)


def _tally(table: Table, day: int, rows: Array, daily: Array) -> pd.DataFrame:
    observed, expected, even = (np.bincount(rows, counts, len(table.rows)) for counts in daily)
    clustering, is_high = CORRECTED_STEP if table.prop.cycle == 12 else 1, table.values[:, 0] > 1 - 1e-9
    tally = plain_tally(table.prop, table.file, table.rows, day, observed, expected, clustering)
    trials = {"trials": observed.sum(), "trials_in_total": observed.sum() / max(is_high.sum(), 1)}
    return tally.assign(row_low=table.row_low, exposure=even, in_total=is_high, **trials)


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
    return np.asarray(np.add.reduceat(weights, edges[:-1] - edges[0]) / np.diff(edges))
