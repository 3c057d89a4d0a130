"""Weddings, dated backwards from the births that the marriage table puts within marriage."""

import math

import numpy as np

from valipop_core.foundation.arrays import NEVER, Array
from valipop_core.foundation.dates import birthday
from valipop_core.foundation.randomness import day_between, luck
from valipop_core.inputs.properties import MARRIAGE
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.births import Maternities
from valipop_core.simulation.state import State
from valipop_core.simulation.step import Step

# ValiPop's law for the time from wedding to birth: a Poisson number of fifths of a year, three years on average.
_FIFTH = 73
_MEAN_FIFTHS = 14.5
_FIFTHS_CDF = np.cumsum([math.exp(-_MEAN_FIFTHS) * _MEAN_FIFTHS**k / math.factorial(k) for k in range(60)])


def marry(state: State, step: Step, births: Maternities, partnerships: Array, turn: int) -> None:
    """`births` are the maternities that are not adulterous."""
    ledger, couples = step.ledgers[MARRIAGE], state.couples.data.take(partnerships)
    rows, rates = ledger.table.row_of_age[births.age], ledger.table.by_age[births.age, 0]
    married = couples["wedding"] != NEVER
    ledger.record_unplanned(rows[married], births.size[married])

    younger = np.maximum(state.people["birth"][couples["man"]], state.people["birth"][couples["woman"]])
    earliest = np.maximum(couples["wedding_from"], birthday(younger, MARRIAGE_AGE))
    free = ~married & (earliest < births.day) & (state.people["death"][couples["man"]] > births.day)
    due = ledger.tally(rows, rates * births.size)
    chosen = ledger.choose(due, rows, rates * free, births.key, step.salt("marriage", turn), births.size)
    ledger.record(rows[chosen], births.size[chosen])
    state.couples["wedding"][partnerships[chosen]] = _wedding_days(step, births[chosen], earliest[chosen], turn)


def engagement_days(keys: Array, salt: np.uint64, days_salt: np.uint64) -> Array:
    fifths = np.searchsorted(_FIFTHS_CDF, luck(keys, salt))
    return np.asarray(_FIFTH * fifths + day_between(keys, days_salt, 0, _FIFTH))


def _wedding_days(step: Step, births: Maternities, earliest: Array, turn: int) -> Array:
    salt = step.salt("date of wedding", turn)
    usual = births.day - engagement_days(births.key, step.salt("engagement", turn), salt)
    hurried = day_between(births.key, salt, earliest, births.day)
    return np.where((usual >= earliest) & (usual < births.day), usual, hurried)
