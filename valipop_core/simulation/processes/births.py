"""Which women give birth in a step, when, and to how many children."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from valipop_core.inputs.properties import MULTIPLE_BIRTH, ORDERED_BIRTH
from valipop_core.inputs.tables import Table
from valipop_core.inputs.within_bands import RESTING_DAYS, RESTING_WEIGHT, childless_weight, fertility_profile
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge
from valipop_core.simulation.machinery.sampling import positions
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.birth_season import OpenDays, covering, day_weights
from valipop_core.simulation.processes.marriage_squeeze import squeeze_weights
from valipop_core.simulation.processes.untracking import partner_leaves

_ENOUGH_FOR_A_SEASON = 5000


@dataclass(frozen=True)
class Maternities:
    """The step's planned births, a row for each delivery of one or more children."""

    mother: Array
    key: Array
    day: Array
    age: Array
    size: Array
    cell: Array
    turn: Array
    """How many maternities she has earlier in the step."""

    def __len__(self) -> int:
        return len(self.mother)

    def __getitem__(self, which: Array) -> "Maternities":
        which = which.nonzero()[0] if which.dtype == bool else which
        return Maternities(*[column[which] for column in vars(self).values()])


class _Women(NamedTuple):
    """Women of fertile age. The last four columns move on as maternities are planned."""

    id: Array
    key: Array
    weight: Array
    parity: Array
    last_birth: Array
    next_birth_from: Array
    turn: Array


def plan_maternities(state: State, step: Step, roster: Roster) -> Maternities:
    """Parities go in rising order, so a woman can give birth again within the step if the table needs it."""
    table, at_least = step.ledgers[ORDERED_BIRTH].table, roster.women.at_least
    ages = np.flatnonzero(table.by_age.any(axis=1))
    fertile = roster.women[at_least[ages.max(initial=0) + 1] : at_least[max(ages.min(initial=MAX_AGE) - 1, 0)]]
    women = _Women(
        fertile.id,
        fertile.key,
        squeeze_weights(state, step, fertile, roster.men),
        *_histories(state.people.data, fertile.id),
    )
    planned, fathers_leave = [], partner_leaves(state, step, fertile.id)
    for half, spells in enumerate(fertile.spells(step)):
        years_lived = _years_by_age(spells)
        open_days = spells._replace(end=np.clip(fathers_leave, spells.begin, spells.end))
        planned += [_plan(step, women, open_days, years_lived, half, column) for column in range(len(table.columns))]
    return Maternities(*map(np.concatenate, zip(*(vars(part).values() for part in planned), strict=True)))


def _plan(step: Step, women: _Women, spells: TimeAtAge, years_lived: Array, half: int, column: int) -> Maternities:
    ledger = step.ledgers[ORDERED_BIRTH]
    table = ledger.table
    # An age outside the table has no weight and nothing due, so it does not matter which cell it gets.
    cell_of_age = ledger.cell(np.maximum(table.row_of_age, 0), column)
    due = ledger.tally(cell_of_age, table.by_age[:, column] * years_lived)
    at_parity = _within(women.parity, table.column_low[column], table.column_high[column])
    births_by_age, size_by_age = (
        fertility_profile(table)[:, column] * years_lived,
        _mean_size(step.ledgers[MULTIPLE_BIRTH].table),
    )
    cells, weights, keys, sizes = _candidates(
        women, spells, at_parity, births_by_age, childless_weight(table), cell_of_age, size_by_age
    )
    chosen = ledger.choose(due, cells, weights, keys, step.salt("birth", half, column), sizes)
    elapsed = _weighted_days(step, women, spells, at_parity, weights)

    mothers, keys = at_parity[chosen], keys[chosen]
    age, turn = spells.age[mothers], women.turn[mothers]
    size = _sizes(step, age, keys, step.salt("multiple birth", half, column))
    day = _date_births(
        women, spells, mothers, size, step.spacing, step.start, elapsed, step.salt("date of birth", half, column)
    )
    return Maternities(women.id[mothers], keys, day, age, size, cells[chosen], turn)


def _weighted_days(step: Step, women: _Women, spells: TimeAtAge, candidates: Array, chances: Array) -> Array:
    """The sum of the weights before each day of the step.

    A burn-in keeps equal weights, so that a seed still gives the population that it has always given.
    """
    days = step.end - step.start
    if step.settings.initial_population == "burn_in":
        return np.arange(days + 1.0)
    # The women stand in order of birth, so every nth of them has the same spread of birthdays.
    everyone, some = (slice(None, None, len(group) // _ENOUGH_FOR_A_SEASON + 1) for group in (women.id, candidates))
    ids = candidates[some]
    first = np.clip(women.next_birth_from[ids], spells.begin[ids], spells.end[ids])
    rested = np.clip(women.last_birth[ids] + RESTING_DAYS, first, spells.end[ids])
    exposure = covering(spells.begin[everyone] - step.start, spells.end[everyone] - step.start, days)
    open_days = OpenDays(*(day - step.start for day in (first, rested, spells.end[ids])))
    return np.append(0, day_weights(open_days, chances[some], exposure).cumsum())


@cache
def _mean_size(multiple_birth: Table) -> Array:
    return np.asarray((multiple_birth.values * multiple_birth.column_low).sum(axis=1)[multiple_birth.filled_row_of_age])


def _sizes(step: Step, ages: Array, keys: Array, salt: np.uint64) -> Array:
    ledger = step.ledgers[MULTIPLE_BIRTH]
    rows = ledger.table.filled_row_of_age[ages]
    columns = ledger.share_out(rows, keys, salt)
    ledger.record(ledger.cell(rows, columns))
    return np.asarray(ledger.table.column_low[columns])


@kernel
def _years_by_age(spells: TimeAtAge) -> Array:
    days, i = np.zeros(MAX_AGE + 1), 0
    while i < len(spells.age):
        age, total = spells.age[i], 0
        while i < len(spells.age) and spells.age[i] == age:
            total, i = total + spells.end[i] - spells.begin[i], i + 1
        days[age] += total
    return days / DAYS_PER_YEAR


@kernel
def _within(values: Array, low: int, high: int) -> Array:
    inside = np.empty(len(values), np.bool_)
    for i in range(len(values)):
        inside[i] = (values[i] >= low) & (values[i] <= high)
    return positions(inside)


@kernel
def _histories(people: Array, ids: Array) -> tuple[Array, Array, Array, Array]:
    parity, last, first = np.empty_like(ids), np.empty_like(ids), np.empty_like(ids)
    for i in range(len(ids)):
        woman = people[ids[i]]
        parity[i], last[i], first[i] = woman.children, woman.last_birth, woman.next_birth_from
    return parity, last, first, np.zeros_like(ids)


@kernel
def _open_days(begin: int, end: int, next_birth_from: int, last_birth: int) -> tuple[int, int, float]:
    """Her first possible day, her first rested day, and her possible days by their weight."""
    first = min(max(begin, next_birth_from), end)
    rested = min(max(first, last_birth + RESTING_DAYS), end)
    return first, rested, RESTING_WEIGHT * (rested - first) + (end - rested)


@kernel
def _candidates(
    women: _Women,
    spells: TimeAtAge,
    which: Array,
    births_by_age: Array,
    childless: float,
    cell_of_age: Array,
    size_by_age: Array,
) -> tuple[Array, Array, Array, Array]:
    """The weights of one age are scaled to that age's part of the births, however many women it has.

    The women stand in order of age.
    """
    cells, keys = np.empty(len(which), np.int64), np.empty(len(which), np.uint64)
    weights, sizes, j = np.empty(len(which)), np.empty(len(which)), 0
    while j < len(which):
        first, age, all_days = j, spells.age[which[j]], 1e-9
        while j < len(which) and spells.age[which[j]] == age:
            i = np.uint64(which[j])
            begin, end, weight = spells.begin[i], spells.end[i], women.weight[i] * (1 if women.parity[i] else childless)
            weights[j] = _open_days(begin, end, women.next_birth_from[i], women.last_birth[i])[2] * weight
            keys[j], all_days, j = women.key[i], all_days + (end - begin) * weight, j + 1
        weights[first:j] *= births_by_age[age] / all_days
        cells[first:j], sizes[first:j] = cell_of_age[age], size_by_age[age]
    return cells, weights, keys, sizes


@kernel
def _date_births(
    women: _Women,
    spells: TimeAtAge,
    mothers: Array,
    sizes: Array,
    spacing: int,
    start: int,
    elapsed: Array,
    salt: np.uint64,
) -> Array:
    """Draw each birth's day, and move the mother's history on. `elapsed` sums the days' weights from `start`."""
    days = np.empty(len(mothers), np.int32)
    for j, i in enumerate(mothers):
        first, rested, _ = _open_days(spells.begin[i], spells.end[i], women.next_birth_from[i], women.last_birth[i])
        at_rest = elapsed[rested - start]
        resting, free = RESTING_WEIGHT * (at_rest - elapsed[first - start]), elapsed[spells.end[i] - start] - at_rest
        along = luck(women.key[i], salt) * (resting + free) - resting
        along = at_rest + (along if along >= 0 else along / RESTING_WEIGHT)
        day = start + int(np.searchsorted(elapsed, along, side="right")) - 1
        days[j] = women.last_birth[i] = min(max(day, first), spells.end[i] - 1)
        women.next_birth_from[i] = days[j] + spacing
        women.parity[i] += sizes[j]
        women.turn[i] += 1
    return days
