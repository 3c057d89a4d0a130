"""Seasons and weekdays. Births, deaths and weddings are likelier on some days, as their tables say.

A season weights everyone alike, so it needs no `Modifier`, and costs next to nothing for each person. Its weights
average 1 over a year, and every cell keeps its total.
"""

from functools import cache

import numpy as np

from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.seasons import FITTING_ROUNDS, MONTH_OF_DAY, weights_of, weights_on
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.simulation.machinery.season import Season, Seasons, season_from
from valipop_core.simulation.processes.wedding_dates import waits_of


def seasons_of(rates: Rates, start: int, end: int) -> Seasons:
    def season(*tables: props.Property) -> Season | None:
        if not any(prop in rates for prop in tables):
            return None
        return season_from(start, np.prod([weights_on(np.arange(start, end), rates, prop) for prop in tables], axis=0))

    weddings = season(props.WEDDING_SEASON, props.WEDDING_WEEKDAY)
    plain = Seasons(season(props.BIRTH_SEASON), season(props.DEATH_SEASON), weddings)
    return _with_weddings_before_births(plain, rates, start, end) if weddings else plain


def _with_weddings_before_births(seasons: Seasons, rates: Rates, start: int, end: int) -> Seasons:
    waits, births, months = (
        rates[prop].at(start) if prop in rates else None
        for prop in (props.WEDDING_TO_BIRTH, props.BIRTH_SEASON, props.WEDDING_SEASON)
    )
    days = np.arange(start - waits_of(waits).most[-1], end)
    weights = weights_on(days, rates, props.WEDDING_SEASON, lambda table: _fitted(table, births, waits)[0])
    weddings = season_from(int(days[0]), weights * weights_on(days, rates, props.WEDDING_WEEKDAY))
    return seasons._replace(weddings=weddings, waits=_fitted(months, births, waits)[1] if months else 1.0)


@cache
def _fitted(weddings: Table, births: Table | None, wedding_to_birth: Table | None) -> tuple[Array, Array]:
    """Weights for the months and for the lengths of wait, under which both keep their tables' shares.

    A couple can only choose among the months before their child's birth, so the table's own weights would give too flat
    a season. The method is iterative proportional fitting.
    """
    waits, born = waits_of(wedding_to_birth), weights_of(births)[MONTH_OF_DAY] / 365
    days = np.arange(-waits.most[-1], 365)
    before = np.pad(np.eye(12)[MONTH_OF_DAY[days % 365]].cumsum(axis=0), ((1, 0), (0, 0)))
    first, end = (np.arange(365)[:, None] + 1 - wait - days[0] for wait in (waits.most, waits.fewest))
    # By day of birth, length of wait and month of wedding.
    usual = (before[end] - before[first]) * (waits.shares / np.maximum(waits.most - waits.fewest, 1))[:, None]
    wanted = weights_of(weddings) * np.bincount(MONTH_OF_DAY) / 365
    by_month, by_wait = weights_of(weddings).copy(), np.ones(len(waits.shares))

    def made() -> Array:
        couples = born / np.maximum(usual @ by_month @ by_wait, 1e-12)
        return np.asarray(np.tensordot(couples, usual, 1) * by_wait[:, None] * by_month)

    for _ in range(FITTING_ROUNDS):
        by_wait = (by_wait * waits.shares / np.maximum(made().sum(axis=1), 1e-12)).clip(0.01, 100)
        by_month = np.minimum(by_month * wanted / np.maximum(made().sum(axis=0), 1e-12), 1000)
    return by_month, by_wait
