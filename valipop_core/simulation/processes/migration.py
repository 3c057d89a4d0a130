"""Households that emigrate and are replaced by immigrants, as in the Java ValiPop.

A household's chance is the mean of its members' rates, and it stays in a step in which any of them dies, comes or goes.
The table gives rates by age, but a household leaves together, so only the total number of emigrants can be corrected.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.properties import MIGRATION
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.simulation.machinery.families import households_of
from valipop_core.simulation.machinery.roster import Roster, of_age, spell_of
from valipop_core.simulation.machinery.sampling import sample
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.immigrants import replace_by_immigrants
from valipop_core.simulation.processes.untracking import partner_leaves

_SAMPLE_MARGIN = 5
_SMALLEST_SAMPLE = 300


def migrate(state: State, step: Step, roster: Roster) -> None:
    """Each immigrant takes an emigrant's place in the roster, so every other process sees no change."""
    ledger = step.ledgers.get(MIGRATION)
    if ledger is None or len(roster) == 0:
        return
    # Working out every household would cost more than the rest of the step, so choose from a sample of them.
    share = _SAMPLE_MARGIN * ledger.table.by_age[:, 0].max() * step.years + _SMALLEST_SAMPLE / len(roster)
    sampled = sample(roster.key, step.salt("might emigrate"), share)
    members, households = households_of(state, step, roster, sampled)
    keys = roster.key[sampled]
    leaving = _choose_households(state, step, roster, members, households, keys).nonzero()[0]
    leaving = leaving[order_by(households[leaving])]
    members, households = members[leaving], households[leaving]
    roster.id[members] = replace_by_immigrants(state, step, roster.id[members], households, keys[households])
    roster.key[members] = state.people["key"][roster.id[members]]


def _choose_households(
    state: State, step: Step, roster: Roster, members: Array, households: Array, keys: Array
) -> Array:
    """Whether each member leaves."""
    ledger = step.ledgers[MIGRATION]
    rates, due = ledger.table.by_age[:, 0].copy(), np.zeros(len(ledger.balance))
    for sex in (roster.women, roster.men):
        due[0] += _due(_stays_of(step, sex), sex.at_least, rates)
    bereaved = partner_leaves(state, step, roster.id[members]) != NEVER
    weights, sizes = _weights(_stays_of(step, roster), roster.age, members, households, len(keys), bereaved, rates)
    cells = np.zeros(len(keys), np.int64)
    chosen = ledger.choose(due, cells, weights, keys, step.salt("emigration"), sizes)
    ledger.record(cells[chosen], sizes[chosen])
    leaves = np.zeros(len(keys), bool)
    leaves[chosen] = True
    return leaves[households]


class _Stays(NamedTuple):
    """Columns of the roster, and the bounds of the step."""

    birth: Array
    birthday: Array
    entry: Array
    exit: Array
    start: int
    end: int


def _stays_of(step: Step, roster: Roster) -> _Stays:
    return _Stays(roster.birth, roster.birthday, roster.entry, roster.exit, step.start, step.end)


@kernel_part
def _days(stays: _Stays, i: Any, age: int) -> tuple[int, int]:
    """One person's days here before the birthday, and after it."""
    (begin, until), (since, end) = spell_of(stays, i, 0), spell_of(stays, i, 1)
    # Migration precedes births, so a baby's days in the step of its birth are counted a step late.
    if age <= 1 and stays.start - stays.birth[i] <= stays.end - stays.start and stays.entry[i] == stays.start:
        begin = stays.birth[i]
    return until - begin, end - since


@kernel_part
def _expected(rates: Array, age: int, before: int, after: int) -> float:
    return float((rates[age] * before + rates[min(age + 1, MAX_AGE)] * after) / DAYS_PER_YEAR)


@kernel
def _due(stays: _Stays, at_least: Array, rates: Array) -> float:
    due = 0.0
    for age in range(MAX_AGE + 1):
        all_before = all_after = 0
        for i in of_age(at_least, age):
            before, after = _days(stays, i, age)
            all_before, all_after = all_before + before, all_after + after
        due += _expected(rates, age, all_before, all_after)
    return due


@kernel
def _weights(
    stays: _Stays, ages: Array, members: Array, households: Array, count: int, bereaved: Array, rates: Array
) -> tuple[Array, Array]:
    """Each household's weight and size."""
    weights, sizes, changes = np.zeros(count), np.zeros(count), np.zeros(count)
    for j in range(len(members)):
        i, household = members[j], households[j]
        before, after = _days(stays, i, ages[i])
        weights[household] += _expected(rates, ages[i], before, after)
        sizes[household] += 1
        changes[household] += bereaved[j] | (stays.exit[i] < stays.end) | (stays.entry[i] > stays.start)
    for each in range(count):
        weights[each] *= (changes[each] == 0) / max(sizes[each], 1.0)
    return weights, sizes
