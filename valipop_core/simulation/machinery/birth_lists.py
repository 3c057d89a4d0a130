"""Sums the weights of `processes/fertility.py` over all women, and lists the few whose draw could make them mothers.

A group is the women of one column of the table and one age who have a partner, or those who have none. Its number is
twice the age, and one more for the single.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.tables import OPEN_END
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.kernel_parts import fetch_ahead, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.modifying import Weighing
from valipop_core.simulation.machinery.roster import Roster, TimeAtAge
from valipop_core.simulation.machinery.sampling import Shortlist, reach
from valipop_core.simulation.machinery.season import Season
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.birth_intervals import weighted_days
from valipop_core.simulation.processes.fertility import Fertility, next_birth, rested_days, scale_of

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


class Women(NamedTuple):
    """Women of fertile age. All but the first two columns move on as maternities are planned."""

    key: Array
    weight: Array
    parity: Array
    last_birth: Array
    next_birth_from: Array
    single: Array
    turn: Array
    """How many maternities she has had in this step."""
    column: Array
    group: Array
    ready: Array
    """Her days in this half of the step, each by its weight."""


def women_of(state: State, step: Step, fertile: Roster, weights: Array) -> Women:
    """Their last three columns are left for `FertileWomen` to fill."""
    history, (column, group) = np.zeros((5, len(fertile)), np.int32), np.empty((2, len(fertile)), np.int16)
    women = Women._make([fertile.key, weights, *history, column, group, np.empty(len(fertile))])
    _fill_histories(women, state.people.data, fertile.id, step.start, step.gestation, step.spacing)
    return women


class FertileWomen:
    """The women in one half of a step."""

    def __init__(
        self, women: Women, spells: TimeAtAge, fertility: Fertility, weighing: Weighing, season: Season | None
    ) -> None:
        self._season = season
        self.women, self.spells, self._fertility, self._weighing = women, spells, fertility, weighing
        self._groups = np.zeros((len(fertility.profile) + 1, _GROUPS), _GROUP)
        concerned = np.flatnonzero(weighing.concerned)
        women.ready[:] = season.times(*self.days_at_risk(slice(None))) if season else 1
        women.ready[concerned] *= weighing.times(concerned, *self.days_at_risk(concerned))
        _weigh(women, spells, fertility, self._groups)

    def in_column(self, column: int) -> Array:
        return np.flatnonzero(self.women.column == column)

    def shortlist(
        self, who: Array, column: int, years_lived: Array, aim: Array, binomial: bool, salt: np.uint64
    ) -> tuple[Array, Shortlist]:
        """Those of a column's women who might give birth."""
        groups, women = self._groups[column], self.women
        totals = _scale_groups(groups, self._fertility, column, years_lived, aim, binomial)
        listed = _list(women, who, groups, salt)
        own = women.group[listed].astype(np.intp)
        cells, factors, sizes = (groups[name][own] for name in ("cell", "factor", "size"))
        return listed, Shortlist(cells, women.ready[listed] * factors, women.key[listed], sizes, totals)

    def chances(self, who: Array, column: int, scale: Array) -> Array:
        """Of some of a column's women, once the ledger has chosen from their shortlist with this `scale`."""
        groups, own = self._groups[column], self.women.group[who]
        return np.asarray(np.minimum(self.women.ready[who] * groups["factor"][own] * scale[groups["cell"][own]], 1.0))

    def days_at_risk(self, who: Array | slice) -> tuple[Array, Array]:
        """The first day on which each could give birth, and the day after the last."""
        return np.maximum(self.spells.begin[who], self.women.next_birth_from[who]), self.spells.end[who]

    def readiness(self, who: Array, first: Array, end: Array, edges: Array) -> Array:
        """Each one's weighted days in each part of the step."""
        return _readiness(self.women, who, first, end, self._fertility.intervals, edges)

    def give_birth(self, mothers: Array, days: Array, sizes: Array, spacing: int) -> None:
        """Each joins a group again, at her new parity. The column that she leaves has had its turn."""
        self._weighing.excuse(mothers)
        times = self._season.times(days + spacing, self.spells.end[mothers]) if self._season else np.ones(len(days))
        _move_on(self.women, self.spells, self._fertility, self._groups, mothers, days, sizes, spacing, times)


@kernel
def _fill_histories(women: Women, people: Array, ids: Array, start: int, gestation: int, spacing: int) -> None:
    for i in range(len(ids)):
        fetch_ahead(people, ids[min(i + _ROWS_AHEAD, len(ids) - 1)])
        woman = people[np.uint64(ids[i])]
        women.parity[i], women.last_birth[i] = woman.children, woman.last_birth
        women.next_birth_from[i], women.single[i] = next_birth(woman, start, gestation, spacing)


@kernel
def _weigh(women: Women, spells: TimeAtAge, fertility: Fertility, groups: Array) -> None:
    """Beforehand, `ready` has what the modifiers make of each one's days."""
    for i in range(len(women.key)):
        _join_group(women, spells, fertility, groups, np.uint64(i), women.ready[i])


@kernel_part
def _join_group(women: Women, spells: TimeAtAge, fertility: Fertility, groups: Array, i: Any, times: float) -> None:
    begin, end, last, single = spells.begin[i], spells.end[i], women.last_birth[i], women.single[i]
    parity = np.uint64(min(women.parity[i], OPEN_END))
    weight, column = women.weight[i] * fertility.weight_of_parity[parity], fertility.column_of_parity[parity]
    days = weighted_days(fertility.intervals, single, last, max(begin, women.next_birth_from[i]), end)
    number, ready = 2 * spells.age[i] + single, weight * (days * times)
    women.column[i], women.group[i], women.ready[i] = column, number, ready
    group = groups[np.uint64(column), np.uint64(number)]
    group.days += weight * (end - begin)
    group.rested += weight * rested_days(last, begin, end)
    group.ready += ready
    group.readiest = max(group.readiest, ready)


@kernel
def _scale_groups(
    groups: Array, fertility: Fertility, column: int, years_lived: Array, aim: Array, binomial: bool
) -> Array:
    """Returns each cell's sum of weight times size."""
    totals, heaviest = np.zeros(len(aim)), np.zeros(len(aim))
    for number in range(_GROUPS):
        group, age = groups[number], number // 2
        if group.ready:
            births, days = fertility.profile[column, age] * years_lived[age], groups[2 * age].days
            group.cell, group.size = fertility.cell_of_age[column, age], fertility.size_by_age[age]
            group.factor = scale_of(group, births, days + groups[2 * age + 1].days)
            totals[group.cell] += group.factor * group.ready * group.size
            heaviest[group.cell] = max(heaviest[group.cell], group.factor * group.readiest)
    for number in range(_GROUPS):
        group = groups[number]
        if group.factor:
            group.reach = group.factor * reach(aim[group.cell], totals[group.cell], heaviest[group.cell], binomial)
    return totals


@kernel
def _list(women: Women, who: Array, groups: Array, salt: np.uint64) -> Array:
    listed, count = np.empty(len(who), np.int64), np.uint64(0)
    for j in range(len(who)):
        i = listed[count] = np.uint64(who[j])
        count += np.uint64(luck(women.key[i], salt) < women.ready[i] * groups[np.uint16(women.group[i])].reach)
    return listed[:count]


@kernel
def _readiness(women: Women, who: Array, first: Array, end: Array, intervals: Array, edges: Array) -> Array:
    days = np.zeros((len(who), len(edges) - 1))
    for j in range(len(who)):
        single, last = women.single[who[j]], women.last_birth[who[j]]
        for part in range(len(edges) - 1):
            if first[j] < edges[part + 1] and end[j] > edges[part]:
                begin, until = max(first[j], edges[part]), min(end[j], edges[part + 1])
                days[j, part] = weighted_days(intervals, single, last, begin, until)
    return days


@kernel
def _move_on(
    women: Women, spells: TimeAtAge, fertility: Fertility, groups: Array,
    mothers: Array, days: Array, sizes: Array, spacing: int, times: Array,
) -> None:  # fmt: skip
    for j in range(len(mothers)):
        i = np.uint64(mothers[j])
        women.last_birth[i], women.next_birth_from[i], women.single[i] = days[j], days[j] + spacing, False
        women.parity[i] += sizes[j]
        women.turn[i] += 1
        _join_group(women, spells, fertility, groups, i, times[j])
