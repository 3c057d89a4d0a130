"""Households that emigrate and are replaced by immigrants, as in the Java ValiPop.

A household's chance is the mean of its members' rates, and it stays in a step in which any of them dies, comes or goes.
The table gives rates by age, but a household leaves together, so only the total number of emigrants can be corrected.
"""

import numpy as np

from valipop_core.inputs.properties import MIGRATION
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.ordering import order_by
from valipop_core.simulation.machinery.families import households_of
from valipop_core.simulation.machinery.roster import Roster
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
    rates, due, own = ledger.table.by_age[:, 0], np.zeros(len(ledger.balance)), roster[members]
    due[0] = rates @ roster.years_lived()
    for sex in (roster.women, roster.men):
        babies = sex[sex.at_least[2] :]
        due[0] += rates[babies.age] @ _days_as_newborn(step, babies) / DAYS_PER_YEAR
    expected = rates[own.age] * _days_as_newborn(step, own)
    for spells in own.spells():
        expected += rates[spells.age] * (spells.end - spells.begin)
    changes = (partner_leaves(state, step, own.id) != NEVER) | (own.exit < step.end) | (own.entry > step.start)
    sizes, total, changed = (np.bincount(households, each, len(keys)) for each in (None, expected, changes))
    weights = total / DAYS_PER_YEAR * (changed == 0) / np.maximum(sizes, 1)
    cells = np.zeros(len(keys), np.int64)
    chosen = ledger.choose(due, cells, weights, keys, step.salt("emigration"), sizes)
    ledger.record(cells[chosen], sizes[chosen])
    leaves = np.zeros(len(keys), bool)
    leaves[chosen] = True
    return leaves[households]


def _days_as_newborn(step: Step, people: Roster) -> Array:
    """Migration precedes births, so a baby's days in the step of its birth are counted a step late."""
    days = step.start - people.birth
    return np.asarray(days * ((days <= step.end - step.start) & (people.entry == step.start)))
