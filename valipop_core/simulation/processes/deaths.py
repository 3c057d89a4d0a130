"""Deaths. A life table's value is the chance of dying within a year of age.

The hazard is even within each year of age but the first, in which most deaths come early.
"""

from functools import cache

import numpy as np

from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import day_between, luck
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge
from valipop_core.simulation.machinery.state import WHOLE_INFANCY, State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import tracked_until, untrack


def draw_deaths(state: State, step: Step, roster: Roster) -> None:
    """Deaths come first in a step, so that every later event can be dated before them."""
    for lifetable, group in ((FEMALE_LIFETABLE, roster.women), (MALE_LIFETABLE, roster.men)):
        for half, spells in enumerate(group.spells()):
            dying, days = _die(state, step, step.ledgers[lifetable], group.id, group.key, group.birth, spells, half)
            group.exit[dying] = days
    untrack(state, step, roster.id, roster.exit)


def draw_newborn_deaths(state: State, step: Step, newborn: Array) -> None:
    """Deaths in the step of birth, which can be drawn only once the births are known."""
    male = state.people["male"][newborn]
    for lifetable, ids in ((FEMALE_LIFETABLE, newborn[~male]), (MALE_LIFETABLE, newborn[male])):
        born = state.people["birth"][ids]
        spells = TimeAtAge(np.zeros_like(born), born, tracked_until(step, born))
        _die(state, step, step.ledgers[lifetable], ids, state.people["key"][ids], born, spells, 0)
        untrack(state, step, ids, spells.end)


def _die(
    state: State, step: Step, ledger: Ledger, ids: Array, keys: Array, born: Array, spells: TimeAtAge, half: int
) -> tuple[Array, Array]:
    table = ledger.table
    infants_dead = dead_by_day(float(table.by_age[0, 0]))
    cells, chances, due = _risks(spells, born, table.row_of_age, _chance_by_days(table), infants_dead)
    dying = ledger.choose(due, cells, chances, keys, step.salt("death", half))
    ledger.record(cells[dying])
    days = _days_of_death(dying, keys, born, spells, infants_dead, step.salt("date of death", half))
    _bury(state.people.data, state.couples.data, ids[dying], days)
    return dying, days


@cache
def _chance_by_days(lifetable: Table) -> Array:
    return np.asarray(1 - (1 - lifetable.values) ** (np.arange(367) / DAYS_PER_YEAR))


@kernel
def _risks(
    spells: TimeAtAge, born: Array, row_of_age: Array, chance_by_days: Array, infants_dead: Array
) -> tuple[Array, ...]:
    """Each person's cell and chance of dying, and the deaths due in each cell. They stand in order of age."""
    ages, begin, end = spells
    cells, chances, due = np.empty(len(ages), np.int64), np.empty(len(ages)), np.zeros(len(chance_by_days))
    i = 0
    while i < len(ages):
        age, total = ages[i], 0.0
        cell = row_of_age[age]
        while i < len(ages) and ages[i] == age:
            if age:
                chances[i] = chance_by_days[cell, end[i] - begin[i]]
            else:
                before = infants_dead[begin[i] - born[i]]
                chances[i] = (infants_dead[end[i] - born[i]] - before) / max(1 - before, 1e-12)
            cells[i], total, i = cell, total + chances[i], i + 1
        due[cell] += total
    return cells, chances, due


@kernel
def _days_of_death(
    dying: Array, keys: Array, born: Array, spells: TimeAtAge, infants_dead: Array, salt: np.uint64
) -> Array:
    days = np.empty(len(dying), np.int64)
    for j, i in enumerate(dying):
        if spells.age[i]:
            days[j] = day_between(keys[i], salt, spells.begin[i], spells.end[i])
        else:
            before, after = infants_dead[spells.begin[i] - born[i]], infants_dead[spells.end[i] - born[i]]
            lived = np.searchsorted(infants_dead, before + luck(keys[i], salt) * (after - before), side="right") - 1
            days[j] = min(born[i] + lived, spells.end[i] - 1)
    return days


@kernel
def _bury(people: Array, couples: Array, ids: Array, days: Array) -> None:
    for i in range(len(ids)):
        person = people[ids[i]]
        person.death = days[i]
        months = int((days[i] - person.birth) * 12 / DAYS_PER_YEAR)
        if months < WHOLE_INFANCY and person.mother != NOBODY and people[person.mother].last_birth == person.birth:
            people[person.mother].nursed = months
        if person.partnership != NOBODY and person.single_from > days[i]:
            couple = couples[person.partnership]
            people[couple.woman if person.male else couple.man].single_from = days[i]
