"""Weddings that will have no child: of spinsters, bachelors and the widowed, at any age.

They are chosen before the step's births. The wife has no child while the marriage lasts, and only death ends it.
"""

from functools import cache

import numpy as np

from valipop_core.inputs.properties import CHILDLESS_MARRIAGE
from valipop_core.inputs.tables import AGES, NO_CELL
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.randomness import luck
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.modifying import Event
from valipop_core.simulation.machinery.roster import Roster, years_by_age
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.settling import set_up_homes
from valipop_core.simulation.processes.suitors import Suitors
from valipop_core.simulation.processes.wedding_dates import readiness_by_age

_DAYS_ALONE = 90
"""After the end of a partnership, before either bride or groom weds again."""
_YOUNGEST_GROOM, _GROOM_OLDER_BY, _WIDEST_GAP = 18, 2, 25
_GAP_TO_HALVE = {20: 2, 50: 4}
"""By the bride's age, the years of difference over which a man's weight halves."""
_FEWER_BRIDES_FROM, _YEARS_TO_HALVE = 45, 5
"""So that a row such as 50+ has its brides near its start."""


def marry_without_children(state: State, step: Step, roster: Roster) -> None:
    ledger = step.ledgers.get(CHILDLESS_MARRIAGE)
    if ledger is None:
        return
    table, women = ledger.table, roster.women
    cell_of_age, suitors = np.maximum(table.row_of_age, 0), Suitors(state, step, roster.men, _groom_weights())
    by_age = _bride_weights() * (table.row_of_age != NO_CELL)
    free_from, weighing = _free_from(state, women.id), state.weighing(step, Event.WEDDING, women.id)
    for half, spells in enumerate(women.spells()):
        due = ledger.tally(cell_of_age, table.by_age[:, 0] * years_by_age(spells))
        free = np.flatnonzero((np.maximum(spells.begin, free_from) < spells.end) & (spells.age >= MARRIAGE_AGE))
        ages, keys = spells.age[free], women.key[free]
        first, end = np.maximum(spells.begin[free], free_from[free]), spells.end[free]
        cells, weights = cell_of_age[ages], by_age[ages] * (end - first) * weighing.times(free, first, end)
        if season := step.seasons.childless_weddings:
            weights *= season.times(first, end)
            due *= season.weight(spells.begin, spells.end).sum() / max((spells.end - spells.begin).sum(), 1)
        chosen = ledger.choose(due, cells, weights, keys, step.salt("childless marriage", half))
        brides, salt = free[chosen], step.salt("date of childless wedding", half)
        if season:
            days = weighing.days_in_season(season, brides, luck(keys[chosen], salt), first[chosen], end[chosen])
        else:
            days = weighing.days(brides, keys[chosen], salt, first[chosen], end[chosen])
        wed = _wed(state, step, suitors, women.id[brides], ages[chosen], days, step.salt("groom", half))
        free_from[brides] = _free_from(state, women.id[brides])
        ledger.record(cells[chosen[wed]])
        ledger.miss(cells[chosen[~wed]])


def _wed(state: State, step: Step, suitors: Suitors, brides: Array, ages: Array, days: Array, salt: np.uint64) -> Array:
    """Whether a groom was found for each."""
    low, high = np.maximum(ages - _WIDEST_GAP, _YOUNGEST_GROOM), np.minimum(ages + _WIDEST_GAP, MAX_AGE)
    partnerships = suitors.pair_singles(brides, ages, days, low, high, _DAYS_ALONE, salt)
    wed = partnerships != NOBODY
    state.couples["wedding"][partnerships[wed]] = days[wed]
    state.people["next_birth_from"][brides[wed]] = NEVER
    set_up_homes(state, step, partnerships[wed])
    return np.asarray(wed)


def _ready(sex: int) -> Array:
    by_day = readiness_by_age()[sex]
    return np.asarray(by_day[np.minimum((AGES + 0.5) * DAYS_PER_YEAR, len(by_day) - 1).astype(int)])


@cache
def _bride_weights() -> Array:
    return np.asarray(_ready(0) * 0.5 ** (np.maximum(AGES - _FEWER_BRIDES_FROM, 0) / _YEARS_TO_HALVE))


@cache
def _groom_weights() -> Array:
    """By her age and his. The partnering table will not do, since it stops where childbearing does."""
    to_halve = np.interp(AGES, list(_GAP_TO_HALVE), list(_GAP_TO_HALVE.values()))[:, None]
    return np.asarray(_ready(1) * 0.5 ** (np.abs(AGES - AGES[:, None] - _GROOM_OLDER_BY) / to_halve))


def _free_from(state: State, ids: Array) -> Array:
    """The first day on which each could wed, whatever her age."""
    return np.asarray(np.maximum(state.people["single_from"][ids] + _DAYS_ALONE, state.people["arrival"][ids] + 1))
