"""Weddings that will have no child: of spinsters, bachelors and the widowed, at any age.

They are chosen before the step's births. The wife has no child while the marriage lasts, and only death ends it.
"""

from functools import cache

import numpy as np

from valipop_core.inputs.properties import CHILDLESS_MARRIAGE
from valipop_core.inputs.tables import AGES, NO_CELL
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernel_parts import fetch_for_later
from valipop_core.numerics.kernels import kernel
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge, years_by_age
from valipop_core.simulation.machinery.sampling import days_between
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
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
    free_from = _free_from(state.people.data, women.id)
    for half, spells in enumerate(women.spells()):
        due = ledger.tally(cell_of_age, table.by_age[:, 0] * years_by_age(spells))
        free, first = _free_to_marry(free_from, spells, MARRIAGE_AGE)
        ages, end, keys = spells.age[free], spells.end[free], women.key[free]
        cells, salt = cell_of_age[ages], step.salt("childless marriage", half)
        chosen = ledger.choose(due, cells, by_age[ages] * (end - first), keys, salt)
        days = days_between(keys[chosen], step.salt("date of childless wedding", half), first[chosen], end[chosen])
        brides = free[chosen]
        wed = _wed(state, suitors, women.id[brides], ages[chosen], days, step.salt("groom", half))
        free_from[brides] = _free_from(state.people.data, women.id[brides])
        ledger.record(cells[chosen[wed]])
        ledger.miss(cells[chosen[~wed]])


def _wed(state: State, suitors: Suitors, brides: Array, ages: Array, days: Array, salt: np.uint64) -> Array:
    """Whether a groom was found for each."""
    low, high = np.maximum(ages - _WIDEST_GAP, _YOUNGEST_GROOM), np.minimum(ages + _WIDEST_GAP, MAX_AGE)
    partnerships = suitors.pair_singles(brides, ages, days, low, high, _DAYS_ALONE, salt)
    wed = partnerships != NOBODY
    state.couples["wedding"][partnerships[wed]] = days[wed]
    state.people["next_birth_from"][brides[wed]] = NEVER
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


@kernel
def _free_from(people: Array, ids: Array) -> Array:
    """The first day on which each could wed, whatever her age."""
    days = np.empty(len(ids), np.int32)
    for i in range(len(ids)):
        fetch_for_later(people, ids, i)
        days[i] = max(people[ids[i]].single_from + _DAYS_ALONE, people[ids[i]].arrival + 1)
    return days


@kernel
def _free_to_marry(free_from: Array, spells: TimeAtAge, of_age: int) -> tuple[Array, Array]:
    """The positions of the women who are single on some of their days, and the first such day of each."""
    free, first, count = np.empty(len(free_from), np.int64), np.empty(len(free_from), np.int32), 0
    for i in range(len(free_from)):
        day = max(spells.begin[i], free_from[i])
        free[count], first[count] = i, day
        count += (day < spells.end[i]) & (spells.age[i] >= of_age)
    return free[:count], first[:count]
