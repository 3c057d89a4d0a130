"""Emigration by age and sex. Families leave whole as far as the cells allow, and a child leaves only with a parent.

The leavers are chosen before the step's deaths, and depart after them if they are still alive. So death and emigration
compete as they do in life.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.migrants import EMIGRATION
from valipop_core.inputs.tables import NO_CELL
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import day_between, luck
from valipop_core.population.custody import ADULT_AGE
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.families import households_of
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.sampling import sample
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.leaving_parties import HEAD, PARTNER, Candidates, choose_leavers
from valipop_core.simulation.processes.untracking import partner_leaves

_SAMPLE_MARGIN = 6
"""Working out every family would cost more than the rest of the step. A sample this many times the need is enough."""
_SMALLEST_SAMPLE = 1500


class Families(NamedTuple):
    """A row for each member, with the members of a family together."""

    position: Array
    """In the roster."""
    family: Array
    day: Array
    """On which the family would leave."""
    is_child: Array
    adults: Array
    """HEAD or PARTNER for an adult. For a child, the sum of those who are its own parents."""

    def only(self, which: Array) -> "Families":
        return Families(*(column[which] for column in self))


class Plans(NamedTuple):
    """The families that have a member who means to leave."""

    families: Families
    leaves: Array


def plan_emigration(state: State, step: Step, roster: Roster, years: Array) -> Plans | None:
    """`years` are those that each sex will live at each age. A leaver's time in the roster ends on the day chosen."""
    ledgers = {male: step.ledgers[prop] for male, prop in enumerate(EMIGRATION) if prop in step.ledgers}
    highest = max((ledger.table.values.max() for ledger in ledgers.values()), default=0)
    if highest == 0 or len(roster) == 0:
        return None
    cell_at, rates, due, owed = _cells(ledgers, years)
    share = _SAMPLE_MARGIN * highest * step.years + _SMALLEST_SAMPLE / len(roster)
    families = _free_families(state, step, roster, share)
    cells = cell_at[roster.male[families.position].astype(int), _ages(roster, families)]
    candidates = _in_turn(step, roster, families, cells, rates[cells])
    leaves = choose_leavers(candidates, due, owed)
    roster.exit[families.position[leaves]] = families.day[leaves]
    touched = np.bincount(families.family, leaves)[families.family] > 0
    return Plans(families.only(touched), leaves[touched])


def _cells(ledgers: dict[int, Ledger], years: Array) -> tuple[Array, ...]:
    """The cell of each sex and age, and each cell's rate, due and what it is owed. Nobody in cell 0 can leave."""
    cell_at, figures = np.zeros((2, MAX_AGE + 1), np.int64), np.zeros((3, 1))
    for male, ledger in ledgers.items():
        table, rows = ledger.table, ledger.table.row_of_age
        cell_at[male] = np.where(rows == NO_CELL, 0, figures.shape[1] + rows)
        due = ledger.tally(np.maximum(rows, 0), table.by_age[:, 0] * years[male])
        figures = np.hstack([figures, [table.values[:, 0], due, ledger.owed(due)]])
    return cell_at, *figures


def _free_families(state: State, step: Step, roster: Roster, share: float) -> Families:
    """A sample, without those who arrive in this step, who lose a member to untracking or whose adults are minors."""
    sampled = sample(roster.key, step.salt("might leave"), share)
    members, households = households_of(state, step, roster, sampled)
    order = order_by(households)
    members, heads = members[order], sampled[households[order]]
    family, ids, head_ids = np.cumsum(np.diff(heads, prepend=heads[:1]) != 0), roster.id[members], roster.id[heads]
    minor = roster.age[members] < ADULT_AGE
    is_child = minor.copy()
    is_child[minor] = state.people["latest"][ids[minor]] == NOBODY
    partner_ids, is_partner = np.full(len(family), NOBODY - 1), ~is_child & (members != heads)
    partner_ids[family[is_partner]] = ids[is_partner]
    mother, father = state.people["mother"][ids], state.people["father"][ids]
    parents = HEAD * ((mother == head_ids) | (father == head_ids)) + PARTNER * (father == partner_ids[family])
    adults = np.where(is_child, parents, np.where(is_partner, PARTNER, HEAD))
    days = day_between(roster.key[heads], step.salt("date of leaving"), step.start, step.end)
    bound = (roster.entry[members] > step.start) | (roster.exit[members] < step.end) | (minor & ~is_child)
    bound |= partner_leaves(state, step, ids) != NEVER
    return Families(members, family, days, is_child, adults).only(np.bincount(family, bound)[family] == 0)


def _ages(roster: Roster, families: Families) -> Array:
    """On the day of leaving."""
    return np.minimum(roster.age[families.position] + (families.day >= roster.birthday[families.position]), MAX_AGE)


def _in_turn(step: Step, roster: Roster, families: Families, cells: Array, rates: Array) -> Candidates:
    """A family's turn comes by lot, and sooner the higher its members' rates are."""
    starts = np.flatnonzero(np.diff(families.family, prepend=NOBODY))
    sizes = np.diff(starts, append=len(cells))
    weights = np.bincount(families.family, rates)[families.family[starts]] / sizes
    turns = luck(roster.key[families.position[starts]], step.salt("turn to leave")) / np.maximum(weights, 1e-12)
    order = np.argsort(turns, kind="stable")
    order = order[weights[order] > 0]
    return Candidates(starts[order], (starts + sizes)[order], cells, families.is_child, families.adults)


def emigrate(state: State, step: Step, roster: Roster, plans: Plans) -> None:
    """Those who live to the day depart. A child stays if no parent is left to take it."""
    families, people = plans.families, state.people
    ids = roster.id[families.position]
    alive = people["death"][ids] > families.day
    going = plans.leaves & alive
    escorts = np.bincount(families.family, families.adults * (going & ~families.is_child)).astype(int)[families.family]
    left_behind = going & (families.adults & escorts == 0)
    roster.exit[families.position[left_behind]], people["departure"][ids[left_behind]] = step.end, NEVER
    going &= ~left_behind

    _start_no_family(state, step, ids[going], families.day[going])
    people["next_birth_from"][ids[plans.leaves & ~left_behind]] = step.end
    people["departure"][ids[going]] = families.day[going]
    stays = alive & ~going & (escorts > 0)
    child_stays = np.bincount(families.family, stays & families.is_child)[families.family] > 0
    partners = stays & ~families.is_child
    _part_at_the_border(state, step, ids[partners], families.day[partners], child_stays[partners])
    _record(step, roster.male[families.position[going]], _ages(roster, families)[going])


def _start_no_family(state: State, step: Step, leavers: Array, days: Array) -> None:
    """In their last months here, leavers neither take a partner nor separate, which could leave someone behind."""
    people = state.people
    single = people["single_from"][leavers] <= days
    people["partnership"][leavers[single]], people["single_from"][leavers[single]] = NOBODY, step.end
    state.couples["together_until"][people["partnership"][leavers[~single]]] = days[~single]


def _part_at_the_border(state: State, step: Step, stayers: Array, days: Array, keeps_children: Array) -> None:
    """A partnership ends when one partner emigrates alone. The separation table does not count these."""
    people, couples = state.people, state.couples
    partnerships = people["partnership"][stayers]
    leavers = couples["man"][partnerships] + couples["woman"][partnerships] - stayers
    couples["separation"][partnerships] = people["single_from"][stayers] = people["single_from"][leavers] = days
    couples["custodian"][partnerships] = np.where(keeps_children, stayers, leavers)
    people["next_birth_from"][stayers] = np.maximum(people["next_birth_from"][stayers], days + step.gestation)


def _record(step: Step, male: Array, ages: Array) -> None:
    for sex, prop in enumerate(EMIGRATION):
        if prop in step.ledgers:
            step.ledgers[prop].record_unplanned(step.ledgers[prop].table.row_of_age[ages[male == sex]])
