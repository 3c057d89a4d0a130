"""Choose the households that emigrate in this step.

The table gives rates by age, but a household leaves together, so only the total number of emigrants can be corrected.
"""

import numpy as np

from valipop_core.inputs.properties import MIGRATION
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import day_between, mix
from valipop_core.simulation.machinery.households import households_of
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.sampling import sample
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.immigrants import Movers, replace_by_immigrants
from valipop_core.simulation.processes.untracking import partner_leaves

_SAMPLE_MARGIN = 5
_SMALLEST_SAMPLE = 300


def migrate(state: State, step: Step, roster: Roster) -> None:
    """Each immigrant takes an emigrant's place in the roster, so every other process sees no change."""
    ledger = step.ledgers.get(MIGRATION)
    if ledger is None or len(roster) == 0:
        return
    rates = ledger.table.by_age[:, 0].copy()
    expected = _expected(
        roster.birth, roster.age, roster.birthday, roster.entry, roster.exit, rates, step.start, step.end
    )
    # Working out every household would cost more than the rest of the step, so choose from a sample of them.
    share = _SAMPLE_MARGIN * rates.max() * step.years + _SMALLEST_SAMPLE / len(roster)
    members, heads = households_of(state, step, roster, sample(roster.key, step.salt("might emigrate"), share))
    leaving = _choose_households(state, step, roster, expected, members, heads)
    members, heads = members[leaving], heads[leaving]

    days = day_between(roster.key[heads], step.salt("date of emigration"), step.start, step.end)
    movers = Movers(roster.id[members], heads, days, mix(roster.key[heads], step.salt("immigrant")))
    roster.id[members] = replace_by_immigrants(state, step, movers)
    roster.key[members] = state.people["key"][roster.id[members]]


def _choose_households(
    state: State, step: Step, roster: Roster, expected: Array, members: Array, heads: Array
) -> Array:
    """Whether each member leaves. A household goes by its members' mean rate, and stays if any other comes or goes."""
    ledger = step.ledgers[MIGRATION]
    heads, household, sizes = np.unique(heads, return_inverse=True, return_counts=True)
    losses = (roster.exit[members] < step.end) | (partner_leaves(state, step, roster.id[members]) != NEVER)
    losses |= roster.entry[members] > step.start
    bereaved = np.bincount(household, losses) > 0
    weights = np.bincount(household, expected[members]) / sizes * ~bereaved
    due, cells = np.zeros_like(ledger.balance), np.zeros(len(heads), np.int64)
    due[0] = expected.sum()
    chosen = ledger.choose(due, cells, weights, roster.key[heads], step.salt("emigration"), sizes)
    ledger.record(cells[chosen], sizes[chosen])
    leaves = np.zeros(len(heads), bool)
    leaves[chosen] = True
    return leaves[household]


@kernel
def _expected(
    births: Array, ages: Array, birthdays: Array, entries: Array, exits: Array, rates: Array, start: int, end: int
) -> Array:
    expected = np.empty(len(ages))
    for i in range(len(ages)):
        before = max(min(birthdays[i], exits[i]) - entries[i], 0)
        after = max(exits[i] - max(birthdays[i], entries[i]), 0)
        # Migration precedes births, so a baby's days in the step of its birth are counted a step late.
        before += (start - births[i]) * ((start - births[i] <= end - start) & (entries[i] == start))
        age, older = np.uint64(ages[i]), np.uint64(min(ages[i] + 1, MAX_AGE))
        expected[i] = (rates[age] * before + rates[older] * after) / DAYS_PER_YEAR
    return expected
