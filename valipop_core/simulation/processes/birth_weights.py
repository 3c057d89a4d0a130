"""How likely each woman is to give birth, against the others in her cell of the fertility table.

The weights of one age are scaled to that age's part of the births, however many women it has. Within an age, those
with a partner and those without each keep the part that their rested days give them. So intervals and childless
marriages change which women give birth, but not how many new partnerships begin.

A group is the women of one column of the table and one age who have a partner, or those who have none. Its number is
twice the age, and one more for the single.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.tables import NO_CELL, OPEN_END, Table
from valipop_core.inputs.within_bands import RESTING_DAYS, RESTING_WEIGHT, childless_weight, fertility_profile
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.kernel_parts import fetch_ahead, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge
from valipop_core.simulation.machinery.sampling import reach
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.birth_intervals import WITHOUT_PARTNER, interval_curves, weighted_days

_MOST_SCALE = 8.0
_ROWS_AHEAD = 64
"""The loop over women's rows does so little that it must fetch them further ahead than others do."""
_GROUPS = 2 * (MAX_AGE + 1)
_GROUP = np.dtype(
    [
        ("days", float),  # Its women's, by weight, as are the next two.
        ("rested", float),
        ("ready", float),
        ("readiest", float),  # The most `ready` days of one woman.
        ("cell", np.int64),
        ("size", float),  # Of a maternity, on average.
        ("factor", float),  # Turns `ready` days into a weight in the cell.
        ("reach", float),  # Turns them into a bound on the chance.
    ],
    align=True,
)


class Fertility(NamedTuple):
    """What the tables in force say of births."""

    column_of_parity: Array
    """A parity outside the table has the column after the last."""
    weight_of_parity: Array
    cell_of_age: Array
    """By column and age, as is the profile."""
    profile: Array
    size_by_age: Array
    curves: Array


class Women(NamedTuple):
    """Women of fertile age. All but the first two columns move on as maternities are planned."""

    key: Array
    weight: Array
    parity: Array
    last_birth: Array
    next_birth_from: Array
    curve: Array
    """Which of the `interval_curves` she follows."""
    turn: Array
    column: Array
    group: Array
    ready: Array
    """Her days in this half of the step, each by its weight on her curve."""


@lru_cache(maxsize=8)
def fertility_of(ordered_birth: Table, multiple_birth: Table) -> Fertility:
    width, columns = len(ordered_birth.columns), ordered_birth.column_of(np.arange(OPEN_END + 1))
    return Fertility(
        np.where(columns == NO_CELL, width, columns).astype(np.int16),
        np.append(childless_weight(ordered_birth), np.ones(OPEN_END)),
        # An age outside the table has no weight and nothing due, so it does not matter which cell it gets.
        np.maximum(ordered_birth.row_of_age, 0) * width + np.arange(width)[:, None],
        fertility_profile(ordered_birth).T.copy(),
        (multiple_birth.values * multiple_birth.column_low).sum(axis=1)[multiple_birth.filled_row_of_age],
        interval_curves(),
    )


def women_of(state: State, step: Step, fertile: Roster, weights: Array) -> Women:
    """Their last three columns are left for `weigh` to fill."""
    history, (column, group) = np.empty((5, len(fertile)), np.int32), np.empty((2, len(fertile)), np.int16)
    parity, last_birth, next_birth_from, curve, turn = history
    women = Women(
        fertile.key, weights, parity, last_birth, next_birth_from, curve, turn, column, group, np.empty(len(fertile))
    )
    _fill_histories(women, state.people.data, fertile.id, step.start, step.gestation, step.spacing)
    return women


@kernel
def _fill_histories(women: Women, people: Array, ids: Array, start: int, gestation: int, spacing: int) -> None:
    for i in range(len(ids)):
        fetch_ahead(people, ids[min(i + _ROWS_AHEAD, len(ids) - 1)])
        woman = people[np.uint64(ids[i])]
        women.parity[i], women.last_birth[i], women.turn[i] = woman.children, woman.last_birth, 0
        women.next_birth_from[i] = woman.next_birth_from
        women.curve[i] = woman.nursed + (WITHOUT_PARTNER - woman.nursed) * (woman.single_from < start)
        if woman.next_birth_from == NEVER:
            # Her latest marriage is to stay childless, so she can conceive only after it has ended.
            women.next_birth_from[i] = max(
                max(woman.single_from, woman.arrival) + gestation, woman.last_birth + spacing
            )
            women.curve[i] = WITHOUT_PARTNER


def weigh(women: Women, spells: TimeAtAge, fertility: Fertility) -> Array:
    """Puts each woman in her group, and returns the groups of each column."""
    groups = np.zeros((len(fertility.profile) + 1, _GROUPS), _GROUP)
    _weigh(women, spells, fertility, groups)
    return groups


@kernel
def _weigh(women: Women, spells: TimeAtAge, fertility: Fertility, groups: Array) -> None:
    for i in range(len(women.key)):
        join_group(women, spells, fertility, groups, np.uint64(i))


@kernel_part
def join_group(women: Women, spells: TimeAtAge, fertility: Fertility, groups: Array, i: Any) -> None:
    """A new mother joins again, at her new parity. The column that she leaves has had its turn."""
    begin, end, last, curve = spells.begin[i], spells.end[i], women.last_birth[i], women.curve[i]
    parity = np.uint64(min(women.parity[i], OPEN_END))
    weight, column = women.weight[i] * fertility.weight_of_parity[parity], fertility.column_of_parity[parity]
    resting = min(max(last + RESTING_DAYS, begin), end) - begin
    ready = weight * weighted_days(fertility.curves, curve, last, max(begin, women.next_birth_from[i]), end)
    number = 2 * spells.age[i] + (curve == WITHOUT_PARTNER)
    women.column[i], women.group[i], women.ready[i] = column, number, ready
    group = groups[np.uint64(column), np.uint64(number)]
    group.days += weight * (end - begin)
    group.rested += weight * (end - begin - (1 - RESTING_WEIGHT) * resting)
    group.ready += ready
    group.readiest = max(group.readiest, ready)


@kernel
def list_women(
    women: Women, who: Array, fertility: Fertility, groups: Array, column: int,
    years_lived: Array, aim: Array, binomial: bool, salt: np.uint64,
) -> tuple[Array, ...]:  # fmt: skip
    """The positions of those of a column's women who might give birth, and the columns of their `Shortlist`."""
    totals, listed, count = np.zeros(len(aim)), np.empty(len(who), np.int64), np.uint64(0)
    _scale_groups(groups, fertility, column, years_lived, aim, binomial, totals, np.zeros(len(aim)))
    for j in range(len(who)):
        i = listed[count] = np.uint64(who[j])
        count += np.uint64(luck(women.key[i], salt) < women.ready[i] * groups[np.uint16(women.group[i])].reach)
    listed = listed[:count]
    cells, keys = np.empty(len(listed), np.int64), np.empty(len(listed), np.uint64)
    weights, sizes = np.empty(len(listed), np.float64), np.empty(len(listed), np.float64)
    for j in range(len(listed)):
        i = np.uint64(listed[j])
        group = groups[np.uint16(women.group[i])]
        cells[j], weights[j], keys[j], sizes[j] = group.cell, women.ready[i] * group.factor, women.key[i], group.size
    return listed, cells, weights, keys, sizes, totals


@kernel_part
def _scale_groups(
    groups: Array, fertility: Fertility, column: int, years_lived: Array, aim: Array, binomial: bool,
    totals: Array, heaviest: Array,
) -> None:  # fmt: skip
    for number in range(_GROUPS):
        group, age = groups[number], number // 2
        if group.ready:
            days = groups[2 * age].days + groups[2 * age + 1].days + 1e-9
            births = fertility.profile[column, age] * years_lived[age]
            group.cell, group.size = fertility.cell_of_age[column, age], fertility.size_by_age[age]
            group.factor = min((group.rested + 1e-9) / (group.ready + 1e-9), _MOST_SCALE) * births / days
            totals[group.cell] += group.factor * group.ready * group.size
            heaviest[group.cell] = max(heaviest[group.cell], group.factor * group.readiest)
    for number in range(_GROUPS):
        group = groups[number]
        if group.factor:
            group.reach = group.factor * reach(aim[group.cell], totals[group.cell], heaviest[group.cell], binomial)
