"""Separations, under either reading of the table. They come last in a step, after the couple's births.

A couple parts while both are alive and here, and after any birth that presumes them together. Either may keep the
children.
"""

from collections import defaultdict

import numpy as np

from valipop_core.inputs.properties import SEPARATION
from valipop_core.inputs.tables import NO_CELL, Table
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.modifying import Event
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.delivery import CoupleBirths

_DAYS_AFTER_BIRTH = 91
_IMPLAUSIBLE_RATE = 0.25
_ENOUGH_TO_JUDGE = 10


def separate_after_births(state: State, step: Step, delivered: list[CoupleBirths]) -> None:
    """`per_birth`: each maternity brings the chance in the column for the couple's children."""
    ledger = step.ledgers[SEPARATION]
    for turn, group in enumerate(delivered):
        births = group.births
        cells, chances = _cells(ledger, births.age, group.children)
        first, end = _open_days(state, step, group.partnership)
        end = np.minimum(end, births.day + 1 + _DAYS_AFTER_BIRTH)
        free = (first < end) & (state.couples["children"][group.partnership] == group.children)
        weighing, everyone = state.weighing(step, Event.SEPARATION, births.mother), np.arange(len(births))
        weights = chances * free * weighing.times(everyone, first, end)
        chosen = ledger.choose(ledger.tally(cells, chances), cells, weights, births.key, step.salt("separation", turn))
        ledger.record(cells[chosen])
        days = weighing.days(chosen, births.key[chosen], step.salt("date of separation"), first[chosen], end[chosen])
        _part(state, step, group.partnership[chosen], days)


class YearlySeparation:
    """`yearly`: each column is a rate out of all couples with children, which only couples of that size can provide."""

    def __init__(self) -> None:
        self._due_and_years: dict[Table, Array] = defaultdict(lambda: np.zeros((2, 1)))

    def separate(self, state: State, step: Step, women: Roster) -> None:
        ledger = step.ledgers[SEPARATION]
        together, partnerships, children, begun, gave_birth = _with_children(state, step, women.id)
        keys, age, birthday = women.key[together], women.age[together], women.birthday[together]
        begin = np.maximum(begun, women.entry[together])
        first, end = _open_days(state, step, partnerships)
        weighing, everyone = state.weighing(step, Event.SEPARATION, women.id[together]), np.arange(len(together))
        days = weighing.days(everyone, keys, step.salt("date of separation"), first, end)
        cells, rates = _cells(ledger, np.minimum(age + (days >= birthday), MAX_AGE), children)

        # Couples who part stop counting half-way through the step, on average.
        due = _due(ledger.table, _days_by_age(age, birthday, begin, end))
        due = due / (1 + ledger.table.values.sum(1, keepdims=True) * step.years / 2)
        weights = np.maximum(end - first, 0) * ((rates > 0) & ~gave_birth) * weighing.times(everyone, first, end)
        chosen = ledger.choose(due.ravel(), cells, weights, keys, step.salt("separation"))
        ledger.record(cells[chosen])
        _part(state, step, partnerships[chosen], days[chosen])

        end[chosen] = days[chosen]
        due = _due(ledger.table, _days_by_age(age, birthday, begin, end)).ravel()
        ledger.restate_due(due)
        years = ledger.tally(cells, np.maximum(end - begin, 0) * (rates > 0) / DAYS_PER_YEAR)
        self._due_and_years[ledger.table] = self._due_and_years[ledger.table] + [due, years]

    def warning(self) -> str | None:
        """Tables that were tuned for `per_birth` part couples absurdly fast under `yearly`."""
        groups = [
            (due[cell] / max(years[cell], 1), table, int(cell))
            for table, (due, years) in self._due_and_years.items()
            for cell in np.flatnonzero(due >= _ENOUGH_TO_JUDGE)
        ]
        rate, table, cell = max(groups, key=lambda group: group[0], default=(0, None, 0))
        if table is None or rate <= _IMPLAUSIBLE_RATE:
            return None
        row, column = divmod(cell, len(table.columns))
        return (
            f"{table.file}: under separation_model = yearly, couples with {table.columns[column]} children "
            f"(women aged {table.rows[row]}) part at a rate of {rate:.0%} a year. "
            "If the table was made for the Java ValiPop, use per_birth."
        )


def _with_children(state: State, step: Step, ids: Array) -> tuple[Array, ...]:
    """Of women whose partnership has children: their positions, it, its children, its start, and any birth just now."""
    women = state.people.rows(ids)
    together = np.flatnonzero((women["partnership"] != NOBODY) & (women["single_from"] >= step.start))
    partnerships = women["partnership"][together]
    couples = state.couples.rows(partnerships)
    kept, gave_birth = couples["children"] > 0, women["last_birth"][together] >= step.start
    return tuple(column[kept] for column in (together, partnerships, couples["children"], couples["start"], gave_birth))


@kernel
def _days_by_age(ages: Array, birthdays: Array, begin: Array, end: Array) -> Array:
    """The days from `begin` up to `end` that the women live at each age."""
    days = np.zeros(MAX_AGE + 1, np.int64)
    for i in range(len(ages)):
        days[ages[i]] += max(min(end[i], birthdays[i]) - begin[i], 0)
        days[min(ages[i] + 1, MAX_AGE)] += max(end[i] - max(begin[i], birthdays[i]), 0)
    return days


def _due(table: Table, days: Array) -> Array:
    covered = table.row_of_age != NO_CELL
    years = np.bincount(table.row_of_age[covered], days[covered], len(table.rows)) / DAYS_PER_YEAR
    return np.asarray(table.values * years[:, None])


def _cells(ledger: Ledger, ages: Array, children: Array) -> tuple[Array, Array]:
    """Each couple's cell and its value. A couple outside the table gets the first cell and a value of 0."""
    table = ledger.table
    rows, columns = table.row_of_age[ages], table.column_of(np.arange(children.max(initial=0) + 1))[children]
    covered = (rows != NO_CELL) & (columns != NO_CELL)
    return ledger.cell(rows, columns) * covered, table.values[rows, columns] * covered


def _open_days(state: State, step: Step, partnerships: Array) -> tuple[Array, Array]:
    return _days_to_part(state.people.data, state.couples.data, partnerships, step.start, step.end)


@kernel
def _days_to_part(people: Array, couples: Array, partnerships: Array, start: int, stop: int) -> tuple[Array, Array]:
    first, end = np.empty(len(partnerships), np.int32), np.empty(len(partnerships), np.int32)
    for i in range(len(partnerships)):
        couple = couples[partnerships[i]]
        man, woman = people[couple.man], people[couple.woman]
        end[i] = min(man.death, woman.death, man.departure, woman.departure, stop)
        # Someone widowed in this step may already have a new partner, whose dates rest on that death.
        latest = man.partnership == partnerships[i] and woman.partnership == partnerships[i]
        first[i] = max(couple.together_until + 1, woman.arrival + 1, start) if latest else end[i]
    return first, end


def _part(state: State, step: Step, partnerships: Array, days: Array) -> None:
    people, couples = state.people, state.couples
    man, woman = couples["man"][partnerships], couples["woman"][partnerships]
    couples["separation"][partnerships] = days
    couples["custodian"][partnerships] = np.where(luck(people["key"][woman], step.salt("custody")) < 0.5, woman, man)
    people["single_from"][man] = people["single_from"][woman] = days
    people["next_birth_from"][woman] = np.maximum(people["next_birth_from"][woman], days + step.gestation)
