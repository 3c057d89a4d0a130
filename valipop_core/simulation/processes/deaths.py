"""Deaths. A life table's value is the chance of dying within a year of age.

The hazard is even within each year of age but the first, in which most deaths come early.

A step has two halves for each person, before the birthday and after it. In each, the deaths due are summed over
everyone, but only the few with a low draw are then listed for the ledger to choose from.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernel_parts import fetch_ahead, fetch_for_later, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import day_between, luck
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.lookups import count_up_to, positions, soon
from valipop_core.simulation.machinery.roster import Roster, spell_of
from valipop_core.simulation.machinery.sampling import ONE_EACH, Shortlist, flag_lucky, reach
from valipop_core.simulation.machinery.state import WHOLE_INFANCY, State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import tracked_until, untrack


class _AtRisk(NamedTuple):
    """People of one sex, with columns as in the roster."""

    id: Array
    key: Array
    birth: Array
    birthday: Array
    entry: Array
    exit: Array
    at_least: Array


class _Mortality(NamedTuple):
    """A life table, as kernels take it."""

    row_of_age: Array
    chance_by_days: Array
    """For each row, the chance of dying within each number of days."""
    infants_dead: Array


def draw_deaths(state: State, step: Step, roster: Roster) -> None:
    """Deaths come first in a step, so that every later event can be dated before them."""
    salts = [_salts(step, half) for half in (0, 1)]
    for lifetable, sex in ((FEMALE_LIFETABLE, roster.women), (MALE_LIFETABLE, roster.men)):
        group = _AtRisk(sex.id, sex.key, sex.birth, sex.birthday, sex.entry, sex.exit, sex.at_least)
        for half in (0, 1):
            _die(state, step.ledgers[lifetable], group, half, *salts[half])
    untrack(state, step, roster.id, roster.exit)


def draw_newborn_deaths(state: State, step: Step, newborn: Array) -> None:
    """Deaths in the step of birth, which can be drawn only once the births are known."""
    male, salts = state.people["male"][newborn], _salts(step, 0)
    for lifetable, ids in ((FEMALE_LIFETABLE, newborn[~male]), (MALE_LIFETABLE, newborn[male])):
        born = state.people["birth"][ids]
        # All are aged 0, and none has a birthday before leaving the step.
        exits, at_least = tracked_until(step, born), np.zeros(MAX_AGE + 2, np.int64)
        at_least[0] = len(ids)
        group = _AtRisk(ids, state.people["key"][ids], born, exits.copy(), born, exits, at_least)
        _die(state, step.ledgers[lifetable], group, 0, *salts)
        untrack(state, step, ids, exits)


def _salts(step: Step, half: int) -> tuple[np.uint64, np.uint64]:
    return step.salt("death", half), step.salt("date of death", half)


def _die(state: State, ledger: Ledger, group: _AtRisk, half: int, salt: np.uint64, date_salt: np.uint64) -> None:
    mortality = _mortality(ledger.table)
    due = _due(group, half, mortality)
    aim = ledger.aim(due)
    listed = positions(_in_danger(group.key, group.at_least, half, mortality, due, aim, ledger.binomial, salt))
    ages, cells, chances, keys = _risks(group, half, mortality, listed)
    chosen = ledger.choose_from(Shortlist(cells, chances, keys, ONE_EACH, due), aim, salt)
    ledger.record(cells[chosen])
    rows = state.people.data, state.couples.data
    _end_lives(*rows, group, half, listed[chosen], ages[chosen], mortality.infants_dead, date_salt)


@cache
def _mortality(lifetable: Table) -> _Mortality:
    by_days = 1 - (1 - lifetable.values) ** (np.arange(367) / DAYS_PER_YEAR)
    return _Mortality(lifetable.row_of_age, by_days, dead_by_day(float(lifetable.by_age[0, 0])))


@kernel_part
def _chance(group: _AtRisk, i: Any, half: int, age: int, by_days: Array, infants_dead: Array) -> float:
    begin, end = spell_of(group, i, half)
    if age:
        return float(by_days[np.uint64(end - begin)])
    before = infants_dead[begin - group.birth[i]]
    return float((infants_dead[end - group.birth[i]] - before) / max(1 - before, 1e-12))


@kernel
def _due(group: _AtRisk, half: int, mortality: _Mortality) -> Array:
    due = np.zeros(len(mortality.chance_by_days))
    for age in range(MAX_AGE, -1, -1):
        cell, total = mortality.row_of_age[min(age + half, MAX_AGE)], 0.0
        by_days = mortality.chance_by_days[cell]
        for i in range(np.uint64(group.at_least[age + 1]), np.uint64(group.at_least[age])):
            total += _chance(group, i, half, age + half, by_days, mortality.infants_dead)
        due[cell] += total
    return due


@kernel
def _in_danger(
    keys: Array, at_least: Array, half: int, mortality: _Mortality,
    due: Array, aim: Array, binomial: bool, salt: np.uint64,
) -> Array:  # fmt: skip
    """Whether each one's draw is so low that a whole year at their age could kill them. Few are."""
    flags = np.empty(len(keys), np.bool_)
    for age in range(MAX_AGE + 1):
        cell, first, end = mortality.row_of_age[min(age + half, MAX_AGE)], at_least[age + 1], at_least[age]
        heaviest = mortality.chance_by_days[cell, -1]
        flag_lucky(flags[first:end], keys[first:end], salt, heaviest * reach(aim[cell], due[cell], heaviest, binomial))
    return flags


@kernel
def _risks(group: _AtRisk, half: int, mortality: _Mortality, listed: Array) -> tuple[Array, ...]:
    """The age, cell, chance and key of each who is listed."""
    ages, cells, age = np.empty(len(listed), np.int64), np.empty(len(listed), np.int64), MAX_AGE
    chances, keys = np.zeros(len(listed)), np.empty(len(listed), np.uint64)
    for j in range(len(listed)):
        while listed[j] >= group.at_least[age]:
            age -= 1
        i, ages[j] = np.uint64(listed[j]), min(age + half, MAX_AGE)
        cells[j], keys[j] = mortality.row_of_age[ages[j]], group.key[i]
        chances[j] = _chance(group, i, half, ages[j], mortality.chance_by_days[cells[j]], mortality.infants_dead)
    return ages, cells, chances, keys


@kernel
def _end_lives(
    people: Array, couples: Array, group: _AtRisk, half: int,
    dying: Array, ages: Array, infants_dead: Array, salt: np.uint64,
) -> None:  # fmt: skip
    """Each death also ends that person's time in the roster."""
    ids = np.empty(len(dying), np.int32)
    for j in range(len(dying)):
        i = np.uint64(dying[j])
        ids[j], (begin, end) = group.id[i], spell_of(group, i, half)
        if ages[j]:
            group.exit[i] = day_between(group.key[i], salt, begin, end)
        else:
            before, after = infants_dead[begin - group.birth[i]], infants_dead[end - group.birth[i]]
            drawn = before + luck(group.key[i], salt) * (after - before)
            group.exit[i] = min(group.birth[i] + count_up_to(infants_dead, drawn, 1) - 1, end - 1)
    for j in range(len(dying)):
        fetch_for_later(people, ids, j)
        fetch_ahead(couples, people[ids[soon(ids, j)]].partnership)
        _bury(people, couples, people[ids[j]], group.exit[dying[j]])


@kernel_part
def _bury(people: Array, couples: Array, person: Any, day: int) -> None:
    person.death = day
    months = int((day - person.birth) * 12 / DAYS_PER_YEAR)
    if months < WHOLE_INFANCY and person.mother != NOBODY and people[person.mother].last_birth == person.birth:
        people[person.mother].nursed = months
    if person.partnership != NOBODY and person.single_from > day:
        couple = couples[person.partnership]
        people[couple.woman if person.male else couple.man].single_from = day
