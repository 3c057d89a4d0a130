"""Which women give birth in a step, and to how many children.

The births due at each age and parity follow from the years that all women of that age live. `fertility.py` weights the
women of a cell, and `birth_dates.py` dates the births. Parities go in rising order, so a woman can give birth again
within the step if the table needs it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from valipop_core.inputs.properties import MULTIPLE_BIRTH, ORDERED_BIRTH
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.simulation.machinery.birth_lists import FertileWomen, women_of
from valipop_core.simulation.machinery.modifying import Event
from valipop_core.simulation.machinery.roster import Roster, years_by_age
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.birth_dates import BirthDates
from valipop_core.simulation.processes.fertility import fertility_of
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


_NO_BIRTHS = tuple(np.empty(0, kind) for kind in (np.int64, np.int32, np.int32, np.int64, np.int64, np.int32))


def plan_maternities(state: State, step: Step, roster: Roster) -> Maternities:
    ledger, at_least = step.ledgers[ORDERED_BIRTH], roster.women.at_least
    table, fertility = ledger.table, fertility_of(ledger.table, step.ledgers[MULTIPLE_BIRTH].table)
    ages = np.flatnonzero(table.by_age.any(axis=1))
    fertile = roster.women[at_least[ages.max(initial=0) + 1] : at_least[max(ages.min(initial=MAX_AGE) - 1, 0)]]
    women = women_of(state, step, fertile, squeeze_weights(state, step, fertile, roster.men))
    weighing, planned = state.weighing(step, Event.BIRTH, fertile.id), [_NO_BIRTHS]
    for half, lived in enumerate(fertile.spells()):
        years_lived, spells = years_by_age(lived), lived
        if step.settings.untracking_age is not None:
            spells = lived._replace(end=np.clip(partner_leaves(state, step, fertile.id), lived.begin, lived.end))
        candidates = FertileWomen(women, spells, fertility, weighing, step.seasons.births)
        dates = BirthDates(step, candidates, weighing, lived.begin, lived.end)
        due = ledger.tally(fertility.cell_of_age.ravel(), (table.by_age.T * years_lived).ravel()) * dates.season
        planned += _plan(step, half, candidates, dates, years_lived, ledger.aim(due))
    mothers, *others = map(np.concatenate, zip(*planned, strict=True))
    return Maternities(fertile.id[mothers], fertile.key[mothers], *others)


def _plan(
    step: Step, half: int, candidates: FertileWomen, dates: BirthDates, years_lived: Array, aim: Array
) -> Iterator[tuple[Array, ...]]:
    """For each column of the table: the mothers' positions, and the last five columns of their maternities."""
    ledger = step.ledgers[ORDERED_BIRTH]
    for column in range(len(ledger.table.columns)):
        peers, salt = candidates.in_column(column), step.salt("birth", half, column)
        listed, shortlist = candidates.shortlist(peers, column, years_lived, aim, ledger.binomial, salt)
        chosen = ledger.choose_from(shortlist, aim, salt)
        if len(mothers := listed[chosen]):
            ages, turns = candidates.spells.age[mothers], candidates.women.turn[mothers]
            sizes = _sizes(step, ages, shortlist.keys[chosen], step.salt("multiple birth", half, column))
            days = dates.draw(mothers, peers, column, ledger.scale, step.salt("date of birth", half, column))
            candidates.give_birth(mothers, days, sizes, step.spacing)
            yield mothers, days, ages, sizes, shortlist.cells[chosen], turns


def _sizes(step: Step, ages: Array, keys: Array, salt: np.uint64) -> Array:
    ledger = step.ledgers[MULTIPLE_BIRTH]
    rows = ledger.table.filled_row_of_age[ages]
    columns = ledger.share_out(rows, keys, salt)
    ledger.record(ledger.cell(rows, columns))
    return np.asarray(ledger.table.column_low[columns])
