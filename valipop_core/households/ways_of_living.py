"""How people without a partner live: with family, as servants, as lodgers or alone.

A table gives the shares by sex, age and year. Each person keeps one draw for life, their `restlessness`, so they change
their way of living only as far as the shares change.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import FEMALE_HOUSEHOLD, LANDLORDS, MALE_HOUSEHOLD, WAYS_OF_LIVING
from valipop_core.inputs.tables import AGES, Table
from valipop_core.numerics.arrays import LONG_AGO, Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.randomness import luck, mix
from valipop_core.population.custody import ADULT_AGE, restlessness

FAMILY, SERVANT, LODGER, ALONE = range(len(WAYS_OF_LIVING))
POSITIONS = ("family", "servant", "lodger", "head")
"""What someone is in their home. The first three have the codes of those ways of living."""
HEAD = POSITIONS.index("head")

# Percentages of the single and the widowed, from each age on, in the order above. They are counted in a district of
# Cornwall in the census of 1851, as transcribed by FreeCEN's volunteers. Every head of a household of two
# or more counts as with family.
_WOMEN_IN_THE_1800S = {
    15: (75, 20, 4, 0),
    20: (73, 20, 7, 0),
    25: (73, 19, 6, 2),
    35: (73, 15, 6, 7),
    45: (78, 8, 7, 6),
    65: (66, 0, 7, 27),
}
_MEN_IN_THE_1800S = {
    15: (83, 10, 7, 0),
    20: (67, 9, 23, 0),
    25: (66, 12, 19, 3),
    35: (56, 10, 33, 0),
    45: (61, 3, 24, 11),
    65: (71, 0, 12, 17),
}
_KINLESS_AGE, _BY_CHOICE = 20, np.array([1, 0.8, 0.3, 0.12])
"""With local lives, many of this age or more have no kin in their parish, and are servants, lodgers or alone for that
reason. So only these shares of those percentages choose their way, and the rest would be with family. They are fitted
to the same district's households."""
_LANDLORDS = 0.23
"""The share of households that would take lodgers. With lodgers spread at random among them, it gives that district's
1.4 to a landlord."""
LEAVING_AGE = 10
"""No table sends a younger child away from its family."""

_SECOND_CHOICE = np.uint64(2)

Shares = tuple[float, float, float]
"""Summed in the order of the ways, without the last, which is 1."""


class Ways(NamedTuple):
    """Both sexes' tables over time."""

    starts: Array
    """The first day of each period. Periods end wherever either sex's table does."""
    running: Array
    """By sex, period and age: the shares, summed in the order of the ways."""
    landlords: Array
    """By period and the age at which someone sets up home: the share of homes that would take lodgers."""


def ways_from(rates: Rates, local_lives: bool) -> Ways:
    """A sex without a table lives as in the 1800s."""
    starts = np.unique([LONG_AGO, *(day for schedule in rates.values() for day in schedule.starts[1:])])
    shares = np.array(
        [
            [_given(rates[prop].at(day)) if prop in rates else _usual(default, local_lives) for day in starts]
            for prop, default in ((FEMALE_HOUSEHOLD, _WOMEN_IN_THE_1800S), (MALE_HOUSEHOLD, _MEN_IN_THE_1800S))
        ]
    )
    shares[:, :, :LEAVING_AGE] = 0
    shares[:, :, :ADULT_AGE, FAMILY] += shares[:, :, :ADULT_AGE, ALONE]
    shares[:, :, :ADULT_AGE, ALONE] = 0
    shares[~shares.any(axis=-1), FAMILY] = 1
    running = shares.cumsum(axis=-1)
    usual = np.full(len(AGES), _LANDLORDS)
    landlords = np.array([rates[LANDLORDS].at(day).by_age[:, 0] if LANDLORDS in rates else usual for day in starts])
    return Ways(starts, running / running[..., -1:], landlords)


def _given(table: Table) -> Array:
    shares = np.zeros((len(AGES), len(WAYS_OF_LIVING)))
    for label, column in zip(table.columns, table.by_age.T, strict=True):
        shares[:, WAYS_OF_LIVING.index(label.lower())] += column
    shares[: table.row_low[0]] = 0
    return shares


def _usual(percentages: dict[int, tuple[int, int, int, int]], local_lives: bool) -> Array:
    shares = np.zeros((len(AGES), len(WAYS_OF_LIVING)))
    for age, row in percentages.items():
        shares[age:] = row
    if local_lives:
        shares[_KINLESS_AGE:, FAMILY] += shares[_KINLESS_AGE:] @ (1 - _BY_CHOICE)
        shares[_KINLESS_AGE:] *= _BY_CHOICE
    return shares


@kernel_part
def period_on(ways: Ways, day: Any) -> int:
    period = len(ways.starts) - 1
    while ways.starts[period] > day:
        period -= 1
    return period


@kernel_part
def shares_at(ways: Ways, male: Any, period: Any, age: Any) -> Shares:
    running = ways.running[int(male), period, min(age, MAX_AGE)]
    return running[FAMILY], running[SERVANT], running[LODGER]


@kernel_part
def landlords_at(ways: Ways, day: Any, age: Any) -> float:
    return float(ways.landlords[period_on(ways, day), min(age, MAX_AGE)])


@kernel_part
def first_choice(running: Shares, key: np.uint64, salt: np.uint64) -> int:
    """How someone would live."""
    return _way(running, restlessness(key, salt))


@kernel_part
def second_choice(running: Shares, key: np.uint64, salt: np.uint64) -> int:
    """How they live if they would be with family but have none. It follows the other three shares."""
    way = _way(running, running[FAMILY] + luck(mix(key, salt), _SECOND_CHOICE) * (1 - running[FAMILY]))
    return ALONE if way == FAMILY else way


@kernel_part
def _way(running: Shares, draw: float) -> int:
    return int(draw >= running[FAMILY]) + int(draw >= running[SERVANT]) + int(draw >= running[LODGER])
