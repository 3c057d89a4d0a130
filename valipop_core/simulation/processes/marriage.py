"""Weddings, dated backwards from the births that the marriage table puts within marriage."""

import math

import numpy as np

from valipop_core.inputs.properties import MARRIAGE
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import day_between, luck
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities

# ValiPop's law for the time from wedding to birth: a Poisson number of fifths of a year, three years on average.
_FIFTH = 73
_MEAN_FIFTHS = 14.5
_FIFTHS_CDF = np.cumsum([math.exp(-_MEAN_FIFTHS) * _MEAN_FIFTHS**k / math.factorial(k) for k in range(60)])


def marry(state: State, step: Step, births: Maternities, partnerships: Array, turn: int) -> None:
    """`births` are the maternities that are not adulterous."""
    ledger = step.ledgers[MARRIAGE]
    rows, rates = ledger.table.row_of_age[births.age], ledger.table.by_age[births.age, 0]
    married, free, earliest = _may_marry(state.people.data, state.couples.data, partnerships, births.day, MARRIAGE_AGE)
    ledger.record_unplanned(rows, births.size * married)
    due = ledger.tally(rows, rates * births.size)
    chosen = ledger.choose(due, rows, rates * free, births.key, step.salt("marriage", turn), births.size)
    ledger.record(rows[chosen], births.size[chosen])
    salts = step.salt("engagement", turn), step.salt("date of wedding", turn)
    days = _wedding_days(births.key[chosen], earliest[chosen], births.day[chosen], *salts)
    state.couples["wedding"][partnerships[chosen]] = days


@kernel
def _may_marry(
    people: Array, couples: Array, partnerships: Array, days: Array, of_age: int
) -> tuple[Array, Array, Array]:
    """Who is married already, who could marry before the birth, and from which day."""
    married, free, earliest = np.empty(len(days), np.bool_), np.zeros(len(days), np.bool_), np.empty_like(days)
    for i in range(len(days)):
        couple = couples[partnerships[i]]
        married[i] = couple.wedding != NEVER
        if not married[i]:
            younger = max(people[couple.man].birth, people[couple.woman].birth)
            earliest[i] = max(couple.wedding_from, birthday(younger, of_age))
            free[i] = earliest[i] < days[i] < people[couple.man].death
    return married, free, earliest


@kernel
def engagement_days(keys: Array, salt: np.uint64, days_salt: np.uint64) -> Array:
    """The time from a wedding to the first birth."""
    days = np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        fifths = np.searchsorted(_FIFTHS_CDF, luck(keys[i], salt))
        days[i] = _FIFTH * fifths + day_between(keys[i], days_salt, 0, _FIFTH)
    return days


@kernel
def _wedding_days(keys: Array, earliest: Array, births: Array, salt: np.uint64, days_salt: np.uint64) -> Array:
    days = births - engagement_days(keys, salt, days_salt)
    for i in range(len(keys)):
        if not earliest[i] <= days[i] < births[i]:
            days[i] = day_between(keys[i], days_salt, earliest[i], births[i])
    return np.asarray(days)
