"""Which women give birth in a step, when, and to how many children."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.properties import MULTIPLE_BIRTH, ORDERED_BIRTH
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.lookups import positions
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge, years_by_age
from valipop_core.simulation.machinery.sampling import Shortlist, column_drawn, fitted_weights
from valipop_core.simulation.machinery.state import WHOLE_INFANCY, State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.birth_intervals import weighted_days
from valipop_core.simulation.processes.birth_season import ENOUGH_TO_FIT, MOST_TILT, PARTS, days_in_parts
from valipop_core.simulation.processes.birth_weights import (
    Fertility,
    Women,
    fertility_of,
    join_group,
    list_women,
    weigh,
    women_of,
)
from valipop_core.simulation.processes.marriage_squeeze import squeeze_weights
from valipop_core.simulation.processes.untracking import partner_leaves


@dataclass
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

    def __getitem__(self, which: slice | Array) -> "Maternities":
        return Maternities(*[column[which] for column in vars(self).values()])


class _Half(NamedTuple):
    """The women's days before their birthdays, or after them."""

    spells: TimeAtAge
    years_lived: Array
    aim: Array
    groups: Array
    edges: Array
    """Of the parts of the step."""
    exposure: Array
    """The days that women live in each part, which births should follow."""


_NO_BIRTHS = tuple(np.empty(0, kind) for kind in (np.int64, np.int32, np.int32, np.int64, np.int64, np.int32))
"""What `_plan` gives for a column without any."""
_DRAWS = ("birth", "multiple birth", "date of birth")


def plan_maternities(state: State, step: Step, roster: Roster) -> Maternities:
    """Parities go in rising order, so a woman can give birth again within the step if the table needs it."""
    ledger, at_least = step.ledgers[ORDERED_BIRTH], roster.women.at_least
    table, fertility = ledger.table, fertility_of(ledger.table, step.ledgers[MULTIPLE_BIRTH].table)
    ages = np.flatnonzero(table.by_age.any(axis=1))
    fertile = roster.women[at_least[ages.max(initial=0) + 1] : at_least[max(ages.min(initial=MAX_AGE) - 1, 0)]]
    women, planned = women_of(state, step, fertile, squeeze_weights(state, step, fertile, roster.men)), []
    edges = step.start + np.arange(PARTS + 1) * (step.end - step.start) // PARTS
    for number, spells in enumerate(fertile.spells()):
        years_lived, exposure = years_by_age(spells), days_in_parts(spells.begin, spells.end, edges)
        if step.settings.untracking_age is not None:
            spells = spells._replace(end=np.clip(partner_leaves(state, step, fertile.id), spells.begin, spells.end))
        aim = ledger.aim(ledger.tally(fertility.cell_of_age.ravel(), (table.by_age.T * years_lived).ravel()))
        half = _Half(spells, years_lived, aim, weigh(women, spells, fertility), edges, exposure)
        salts = [[step.salt(draw, number, column) for draw in _DRAWS] for column in range(len(table.columns))]
        planned += [_plan(step, women, fertility, half, column, *own) for column, own in enumerate(salts)]
    mothers, *others = map(np.concatenate, zip(*planned, strict=True))
    return Maternities(fertile.id[mothers], fertile.key[mothers], *others)


def _plan(
    step: Step, women: Women, fertility: Fertility, half: _Half, column: int,
    salt: np.uint64, size_salt: np.uint64, date_salt: np.uint64,
) -> tuple[Array, ...]:  # fmt: skip
    """For one column of the table: the mothers' positions, and the last five columns of their maternities."""
    ledger, at_parity = step.ledgers[ORDERED_BIRTH], positions(women.column == column)
    listed, cells, weights, keys, *others = list_women(
        women, at_parity, fertility, half.groups[column], column, half.years_lived, half.aim, ledger.binomial, salt
    )
    chosen = ledger.choose_from(Shortlist(cells, weights, keys, *others), half.aim, salt)
    if len(chosen) == 0:
        return _NO_BIRTHS
    mothers = listed[chosen]
    age, turn = half.spells.age[mothers], women.turn[mothers]
    size = _sizes(step, age, keys[chosen], size_salt)
    part_weights = fitted_weights(
        *_sample(women, half.spells, at_parity, half.groups[column], ledger.scale, fertility.curves, half.edges),
        half.exposure,
        MOST_TILT,
    )
    day = _date_births(
        women, half.spells, fertility, half.groups, mothers, size, step.spacing, half.edges, part_weights, date_salt
    )
    return mothers, day, age, size, cells[chosen], turn


def _sizes(step: Step, ages: Array, keys: Array, salt: np.uint64) -> Array:
    ledger = step.ledgers[MULTIPLE_BIRTH]
    rows = ledger.table.filled_row_of_age[ages]
    columns = ledger.share_out(rows, keys, salt)
    ledger.record(ledger.cell(rows, columns))
    return np.asarray(ledger.table.column_low[columns])


@kernel
def _sample(
    women: Women, spells: TimeAtAge, who: Array, groups: Array, scale: Array, curves: Array, edges: Array
) -> tuple[Array, Array]:
    """The readiness and the chance of some of a column's women.

    They stand in order of birth, so every nth of them has the same spread of birthdays.
    """
    nth = len(who) // ENOUGH_TO_FIT + 1
    chances = np.zeros((len(who) + nth - 1) // nth)
    readiness = np.zeros((len(chances), PARTS))
    for j in range(len(chances)):
        i = np.uint64(who[j * nth])
        group = groups[women.group[i]]
        chances[j] = min(women.ready[i] * group.factor * scale[group.cell], 1.0)
        if chances[j]:
            _fill_readiness(readiness[j], women, spells, i, curves, edges)
    return readiness, chances


@kernel_part
def _fill_readiness(days: Array, women: Women, spells: TimeAtAge, i: Any, curves: Array, edges: Array) -> None:
    """A woman's weighted days in each part of the step."""
    first, end = max(spells.begin[i], women.next_birth_from[i]), spells.end[i]
    curve, last = women.curve[i], women.last_birth[i]
    for part in range(len(days)):
        days[part] = 0.0
        if first < edges[part + 1] and end > edges[part]:
            days[part] = weighted_days(curves, curve, last, max(first, edges[part]), min(end, edges[part + 1]))


@kernel
def _date_births(
    women: Women, spells: TimeAtAge, fertility: Fertility, groups: Array, mothers: Array, sizes: Array,
    spacing: int, edges: Array, part_weights: Array, salt: np.uint64,
) -> Array:  # fmt: skip
    """Draw each birth's part of the step and its day in that part, and move the mother's history on."""
    days, readiness = np.empty(len(mothers), np.int32), np.zeros(len(part_weights))
    for j in range(len(mothers)):
        i = np.uint64(mothers[j])
        _fill_readiness(readiness, women, spells, i, fertility.curves, edges)
        part, along = column_drawn(readiness, part_weights, luck(women.key[i], salt))
        first, end = max(spells.begin[i], women.next_birth_from[i], edges[part]), min(spells.end[i], edges[part + 1])
        days[j] = women.last_birth[i] = first + int(along * (end - first))
        women.next_birth_from[i], women.curve[i] = days[j] + spacing, WHOLE_INFANCY
        women.parity[i] += sizes[j]
        women.turn[i] += 1
        join_group(women, spells, fertility, groups, i)
    return days
