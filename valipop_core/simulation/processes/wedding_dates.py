"""How long before a birth its parents' wedding falls.

The wait follows a table of months, as far as the couple's earlier partnerships allow. Few marry before they are 20.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from valipop_core.inputs.tables import OPEN_END, Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_MONTH, DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.modifying import Weighing
from valipop_core.simulation.machinery.sampling import column_drawn, fitted_weights, total_of
from valipop_core.simulation.machinery.season import Seasons

_MONTHS_TO_FIRST_BIRTH = {
    (0, 1): 0.04, (2, 4): 0.11, (5, 7): 0.105,
    (8, 8): 0.069, (9, 9): 0.082, (10, 10): 0.071, (11, 11): 0.054, (12, 12): 0.034,
    (13, 14): 0.071, (15, 17): 0.06, (18, 24): 0.079,
    (25, 36): 0.11, (37, 60): 0.07, (61, 96): 0.045,
}  # fmt: skip
"""Shares by completed months. Each line's total is the mean of Skellefteå's and four English parishes' in the 1800s,
and within the line the shape is Skellefteå's (Demographic Data Base, Umeå; FreeREG)."""

_BRIDES = {MARRIAGE_AGE: 0.01, 17: 0.05, 18: 0.25, 19: 0.6, 20: 0.9, 21: 1}
_GROOMS = {MARRIAGE_AGE: 0.0003, 17.99: 0.003, 18: 0.15, 19: 0.4, 20: 0.7, 22: 1}
"""Readiness to marry by exact age. It rises as the numbers of Skellefteå's brides do, and later for grooms."""

_OPEN_ROW_MONTHS = 36
_MOST_TILT, _ENOUGH_TO_FIT = 3.0, 2000
_SHARE_LEFT_OUT = 0.01
_NEARLY_READY = 0.2


class Waits(NamedTuple):
    """Shares of first births that come from `fewest` days up to, but not including, `most` days after the wedding."""

    fewest: Array
    most: Array
    shares: Array

    @property
    def longest(self) -> int:
        """The days within which all but one in a hundred come."""
        return int(self.most[np.searchsorted(self.shares.cumsum(), (1 - _SHARE_LEFT_OUT) * self.shares.sum())])

    def drawn(self, draws: Array) -> Array:
        """Days, for couples whom nothing hinders."""
        running = np.append(0, self.shares.cumsum()) / self.shares.sum()
        return np.interp(draws, running, np.append(self.fewest, self.most[-1]))


@cache
def waits_of(table: Table | None) -> Waits:
    """Those of a `wedding_to_birth` table, or else the measured ones."""
    if table is None:
        (low, high), shares = np.array(list(_MONTHS_TO_FIRST_BIRTH)).T, np.array(list(_MONTHS_TO_FIRST_BIRTH.values()))
    else:
        low, shares = table.row_low, table.values[:, 0].copy()
        high = np.where(table.row_high == OPEN_END, low + _OPEN_ROW_MONTHS - 1, table.row_high)
    fewest, most = (np.ceil(months * DAYS_PER_MONTH).astype(np.int64) for months in (low, high + 1))
    return Waits(np.maximum(fewest, 1), most, shares)


@cache
def readiness_by_age() -> Array:
    """For brides and then grooms, by the age in days. The last value holds for all who are older."""
    years = np.arange(23 * 366) / DAYS_PER_YEAR
    return np.array([np.interp(years, list(curve), list(curve.values())) for curve in (_BRIDES, _GROOMS)])


class Betrothed(NamedTuple):
    """Couples who marry on a day from `earliest` up to, but not including, the day of a `birth`."""

    key: Array
    bride_born: Array
    groom_born: Array
    earliest: Array
    birth: Array
    is_first_birth: Array


def wedding_days(couples: Betrothed, waits: Waits, weighing: Weighing, seasons: Seasons, salt: np.uint64) -> Array:
    """The young marry closer to the birth, and the others a little earlier, so that together they keep the shares."""
    leanings, everyone = _leanings(couples, waits, readiness_by_age()), np.arange(len(couples.key))
    edges = couples.birth[:, None] + 1 - np.append(waits.fewest, waits.most[-1])
    weighing.weigh_spans(leanings[:, ::-1], everyone, couples.earliest, couples.birth, edges[:, ::-1])
    some = slice(None, _ENOUGH_TO_FIT)
    weights = fitted_weights(leanings[some], couples.is_first_birth[some].astype(float), waits.shares, _MOST_TILT)
    if season := seasons.weddings:
        leanings *= season.times(np.maximum(edges[:, 1:], couples.earliest[:, None]), edges[:, :-1]) * seasons.waits
    first, end, along = _draw_waits(couples, waits, leanings, weights, readiness_by_age(), salt)
    if season:
        return weighing.days_in_season(season, everyone, along, first, end)
    return weighing.moved(end - 1 - (along * (end - first)).astype(np.int64), everyone, along, first, end)


@kernel_part
def readiness(by_age: Array, bride_born: int, groom_born: int, day: int) -> float:
    """The couple's, on a day by which both are born."""
    oldest = by_age.shape[1] - 1
    return float(by_age[0, min(day - bride_born, oldest)] * by_age[1, min(day - groom_born, oldest)])


@kernel
def _leanings(couples: Betrothed, waits: Waits, by_age: Array) -> Array:
    """For each couple and length of wait: its share, as far as it is open to them, times their readiness by then."""
    leanings = np.zeros((len(couples.key), len(waits.shares)))
    for i in range(len(couples.key)):
        for row in range(len(waits.shares)):
            fewest, most = waits.fewest[row], min(waits.most[row], couples.birth[i] - couples.earliest[i] + 1)
            if most > fewest:
                day = couples.birth[i] - (fewest + most) // 2
                ready = readiness(by_age, couples.bride_born[i], couples.groom_born[i], day)
                leanings[i, row] = waits.shares[row] * (most - fewest) / (waits.most[row] - fewest) * ready
    return leanings


@kernel
def _draw_waits(
    couples: Betrothed, waits: Waits, leanings: Array, weights: Array, by_age: Array, salt: np.uint64
) -> tuple[Array, ...]:
    """The span of days that gives each couple a wait of the length drawn, and a draw within it."""
    first, end, along = np.empty(len(leanings), np.int64), np.empty(len(leanings), np.int64), np.zeros(len(leanings))
    for i in range(len(leanings)):
        first[i], end[i], along[i] = couples.earliest[i], couples.birth[i], luck(couples.key[i], salt)
        # Where the rules allow none of the table's waits, any that they do allow will serve.
        if total_of(leanings[i]) > 0:
            row, along[i] = column_drawn(leanings[i], weights, along[i])
            first[i], end[i] = max(first[i], end[i] - waits.most[row] + 1), end[i] - waits.fewest[row] + 1
            first[i] = _first_ready(by_age, couples.bride_born[i], couples.groom_born[i], first[i], end[i])
    return first, end, along


@kernel_part
def _first_ready(by_age: Array, bride_born: int, groom_born: int, first: int, end: int) -> int:
    """A span is weighed at its middle, so it loses any first days on which the couple were far less ready than then."""
    enough = _NEARLY_READY * readiness(by_age, bride_born, groom_born, (first + end) // 2)
    while first + 1 < end and readiness(by_age, bride_born, groom_born, first) < enough:
        first += 1
    return first
