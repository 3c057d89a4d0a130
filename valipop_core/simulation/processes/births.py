"""Which women give birth in a step, when, and to how many children."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from valipop_core.inputs.properties import MULTIPLE_BIRTH, ORDERED_BIRTH
from valipop_core.inputs.tables import Table
from valipop_core.inputs.within_bands import RESTING_DAYS, RESTING_WEIGHT, childless_weight, fertility_profile
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.kernel_parts import fetch_for_later
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge, years_by_age
from valipop_core.simulation.machinery.sampling import column_drawn, fitted_weights, positions
from valipop_core.simulation.machinery.state import WHOLE_INFANCY, State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.birth_intervals import WITHOUT_PARTNER, interval_curves, weighted_days
from valipop_core.simulation.processes.birth_season import ENOUGH_TO_FIT, MOST_TILT, PARTS, days_in_parts
from valipop_core.simulation.processes.marriage_squeeze import squeeze_weights
from valipop_core.simulation.processes.untracking import partner_leaves

_MOST_SCALE = 8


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
    """Women of fertile age. The last five columns move on as maternities are planned."""

    id: Array
    key: Array
    weight: Array
    parity: Array
    last_birth: Array
    next_birth_from: Array
    curve: Array
    """Which of the `interval_curves` she follows."""
    turn: Array


class _Season(NamedTuple):
    """The parts of the step, and the days that women live in each, which births should follow."""

    edges: Array
    exposure: Array


def plan_maternities(state: State, step: Step, roster: Roster) -> Maternities:
    """Parities go in rising order, so a woman can give birth again within the step if the table needs it."""
    table, at_least = step.ledgers[ORDERED_BIRTH].table, roster.women.at_least
    ages = np.flatnonzero(table.by_age.any(axis=1))
    fertile = roster.women[at_least[ages.max(initial=0) + 1] : at_least[max(ages.min(initial=MAX_AGE) - 1, 0)]]
    women = _Women(
        fertile.id,
        fertile.key,
        squeeze_weights(state, step, fertile, roster.men),
        *_histories(state.people.data, fertile.id, step.start, step.gestation, step.spacing),
    )
    planned, fathers_leave = [], partner_leaves(state, step, fertile.id)
    edges = step.start + np.arange(PARTS + 1) * (step.end - step.start) // PARTS
    for half, spells in enumerate(fertile.spells()):
        years_lived = years_by_age(spells)
        open_days = spells._replace(end=np.clip(fathers_leave, spells.begin, spells.end))
        season = _Season(edges, days_in_parts(spells.begin, spells.end, edges))
        planned += [
            _plan(step, women, open_days, years_lived, season, half, column) for column in range(len(table.columns))
        ]
    return Maternities(*map(np.concatenate, zip(*(vars(part).values() for part in planned), strict=True)))


def _plan(
    step: Step, women: _Women, spells: TimeAtAge, years_lived: Array, season: _Season, half: int, column: int
) -> Maternities:
    ledger = step.ledgers[ORDERED_BIRTH]
    table = ledger.table
    # An age outside the table has no weight and nothing due, so it does not matter which cell it gets.
    cell_of_age = ledger.cell(np.maximum(table.row_of_age, 0), column)
    due = ledger.tally(cell_of_age, table.by_age[:, column] * years_lived)
    at_parity = _within(women.parity, table.column_low[column], table.column_high[column])
    births_by_age = fertility_profile(table)[:, column] * years_lived
    size_by_age, curves = _mean_size(step.ledgers[MULTIPLE_BIRTH].table), interval_curves()
    cells, weights, keys, sizes = _candidates(
        women, spells, at_parity, curves, births_by_age, childless_weight(table), cell_of_age, size_by_age
    )
    chosen = ledger.choose(due, cells, weights, keys, step.salt("birth", half, column), sizes)
    # The women stand in order of birth, so every nth of them has the same spread of birthdays.
    some = np.arange(0, len(at_parity) if len(chosen) else 0, len(at_parity) // ENOUGH_TO_FIT + 1)
    readiness = _readiness(women, spells, at_parity[some], curves, season.edges)
    part_weights = fitted_weights(readiness, ledger.chances(cells[some], weights[some]), season.exposure, MOST_TILT)

    mothers, keys = at_parity[chosen], keys[chosen]
    age, turn = spells.age[mothers], women.turn[mothers]
    size = _sizes(step, age, keys, step.salt("multiple birth", half, column))
    salt = step.salt("date of birth", half, column)
    day = _date_births(women, spells, mothers, size, step.spacing, curves, season.edges, part_weights, salt)
    return Maternities(women.id[mothers], keys, day, age, size, cells[chosen], turn)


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
def _within(values: Array, low: int, high: int) -> Array:
    inside = np.empty(len(values), np.bool_)
    for i in range(len(values)):
        inside[i] = (values[i] >= low) & (values[i] <= high)
    return positions(inside)


@kernel
def _histories(people: Array, ids: Array, start: int, gestation: int, spacing: int) -> tuple[Array, ...]:
    parity, last, first, curve = np.empty_like(ids), np.empty_like(ids), np.empty_like(ids), np.empty_like(ids)
    for i in range(len(ids)):
        fetch_for_later(people, ids, i)
        woman = people[ids[i]]
        parity[i], last[i], first[i] = woman.children, woman.last_birth, woman.next_birth_from
        curve[i] = woman.nursed if woman.single_from >= start else WITHOUT_PARTNER
        if first[i] == NEVER:
            # Her latest marriage is to stay childless, so she can conceive only after it has ended.
            first[i] = max(max(woman.single_from, woman.arrival) + gestation, woman.last_birth + spacing)
            curve[i] = WITHOUT_PARTNER
    return parity, last, first, curve, np.zeros_like(ids)


@kernel
def _candidates(
    women: _Women,
    spells: TimeAtAge,
    which: Array,
    curves: Array,
    births_by_age: Array,
    childless: float,
    cell_of_age: Array,
    size_by_age: Array,
) -> tuple[Array, Array, Array, Array]:
    """Each woman's cell, weight, key and mean size of maternity. The women stand in order of age.

    The weights of one age are scaled to that age's part of the births, however many women it has. Within an age, those
    with a partner and those without each keep the part that their rested days give them. So intervals and childless
    marriages change which women give birth, but not how many new partnerships begin.
    """
    cells, keys = np.empty(len(which), np.int64), np.empty(len(which), np.uint64)
    weights, sizes, j = np.empty(len(which)), np.empty(len(which)), 0
    while j < len(which):
        first, age, all_days = j, spells.age[which[j]], 1e-9
        rested_single = rested_partnered = ready_single = ready_partnered = 1e-9
        while j < len(which) and spells.age[which[j]] == age:
            i = np.uint64(which[j])
            begin, end, weight = spells.begin[i], spells.end[i], women.weight[i] * (1 if women.parity[i] else childless)
            last, single = women.last_birth[i], women.curve[i] == WITHOUT_PARTNER
            resting = min(max(last + RESTING_DAYS, begin), end) - begin
            rested = weight * (end - begin - (1 - RESTING_WEIGHT) * resting)
            ready = weight * weighted_days(curves, women.curve[i], last, max(begin, women.next_birth_from[i]), end)
            rested_single, rested_partnered = rested_single + rested * single, rested_partnered + rested * (not single)
            ready_single, ready_partnered = ready_single + ready * single, ready_partnered + ready * (not single)
            weights[j], keys[j], all_days, j = ready, women.key[i], all_days + (end - begin) * weight, j + 1
        for_single = min(rested_single / ready_single, _MOST_SCALE) * births_by_age[age] / all_days
        for_partnered = min(rested_partnered / ready_partnered, _MOST_SCALE) * births_by_age[age] / all_days
        for k in range(first, j):
            weights[k] *= for_single if women.curve[np.uint64(which[k])] == WITHOUT_PARTNER else for_partnered
            cells[k], sizes[k] = cell_of_age[age], size_by_age[age]
    return cells, weights, keys, sizes


@kernel
def _readiness(women: _Women, spells: TimeAtAge, who: Array, curves: Array, edges: Array) -> Array:
    """Each of these women's weighted days in each part of the step."""
    days = np.empty((len(who), len(edges) - 1))
    for j, i in enumerate(who):
        first, end, curve, last = (
            max(spells.begin[i], women.next_birth_from[i]),
            spells.end[i],
            women.curve[i],
            women.last_birth[i],
        )
        for part in range(len(edges) - 1):
            days[j, part] = weighted_days(curves, curve, last, max(first, edges[part]), min(end, edges[part + 1]))
    return days


@kernel
def _date_births(
    women: _Women,
    spells: TimeAtAge,
    mothers: Array,
    sizes: Array,
    spacing: int,
    curves: Array,
    edges: Array,
    part_weights: Array,
    salt: np.uint64,
) -> Array:
    """Draw each birth's part of the step and its day in that part, and move the mother's history on."""
    days, readiness = np.empty(len(mothers), np.int32), _readiness(women, spells, mothers, curves, edges)
    for j, i in enumerate(mothers):
        part, along = column_drawn(readiness[j], part_weights, luck(women.key[i], salt))
        first, end = max(spells.begin[i], women.next_birth_from[i], edges[part]), min(spells.end[i], edges[part + 1])
        days[j] = women.last_birth[i] = first + int(along * (end - first))
        women.next_birth_from[i], women.curve[i] = days[j] + spacing, WHOLE_INFANCY
        women.parity[i] += sizes[j]
        women.turn[i] += 1
    return days
