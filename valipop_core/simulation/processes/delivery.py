"""Turns planned maternities into partnerships, weddings and children."""

from dataclasses import dataclass

import numpy as np

from valipop_core.inputs.properties import ORDERED_BIRTH, RATIO_BIRTH
from valipop_core.inputs.within_bands import partner_closeness
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import year_of
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import mix, stream
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.sampling import order_by_key
from valipop_core.simulation.machinery.state import WHOLE_INFANCY, State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities
from valipop_core.simulation.processes.marriage import marry
from valipop_core.simulation.processes.partnering import find_partnerships
from valipop_core.simulation.processes.suitors import Suitors


@dataclass(frozen=True)
class CoupleBirths:
    """The maternities of one turn that are not adulterous, with the couple's children after each."""

    births: Maternities
    partnership: Array
    children: Array


def deliver(state: State, step: Step, roster: Roster, planned: Maternities) -> list[CoupleBirths]:
    """Each woman's first maternity of the step comes first, since it decides who fathers her second."""
    ledger = step.ledgers[ORDERED_BIRTH]
    suitors = Suitors(state, step, roster.men, partner_closeness())
    planned = planned[order_by_key(planned.day, planned.key)]
    delivered = []
    while len(planned):
        turn = int(planned.turn.min())
        births, later = planned[planned.turn == turn], planned[planned.turn > turn]
        partnerships = find_partnerships(state, step, suitors, births, turn)
        found, planned = partnerships != NOBODY, later
        if not found.all():
            # Without this birth she would not have the parity at which her later ones were planned.
            cancelled = np.isin(later.mother, births.mother[~found])
            for missed in (births[~found], later[cancelled]):
                ledger.miss(missed.cell, missed.size)
            births, partnerships, planned = births[found], partnerships[found], later[~cancelled]
        ledger.record(births.cell, births.size)
        delivered.append(_give_birth(state, step, births, partnerships, turn))
    return delivered


def _give_birth(state: State, step: Step, births: Maternities, partnerships: Array, turn: int) -> CoupleBirths:
    people, couples = state.people, state.couples
    regular = ~couples["adulterous"][partnerships]
    within_couples = births[regular]
    marry(state, step, within_couples, partnerships[regular], turn)
    _add_children(state, step, births, partnerships)
    children = _count_births(people.data, couples.data, partnerships, births.day, births.size, step.spacing)
    return CoupleBirths(within_couples, partnerships[regular], children[regular])


@kernel
def _count_births(people: Array, couples: Array, partnerships: Array, days: Array, sizes: Array, spacing: int) -> Array:
    """Update the parents and their partnership, and return its number of children."""
    children = np.empty(len(days), np.int64)
    for i in range(len(days)):
        couple = couples[partnerships[i]]
        mother = people[couple.woman]
        mother.children += sizes[i]
        mother.last_birth, mother.next_birth_from, mother.nursed = days[i], days[i] + spacing, WHOLE_INFANCY
        people[couple.man].children += sizes[i]
        couple.children += sizes[i]
        couple.wedding_from, couple.together_until = days[i] + 1, max(couple.together_until, days[i])
        children[i] = couple.children
    return children


def _add_children(state: State, step: Step, births: Maternities, partnerships: Array) -> None:
    people, count = state.people, int(births.size.sum())
    people.add(count)
    newborn = people.data[people.count - count : people.count]
    salt = stream(step.seed, "child")
    keys = _enter_births(newborn, people.data, state.couples.data, partnerships, births.day, births.size, salt)
    newborn["male"] = draw_sexes(step, keys, np.repeat(births.day, births.size))


@kernel
def _enter_births(
    newborn: Array, people: Array, couples: Array, partnerships: Array, days: Array, sizes: Array, salt: np.uint64
) -> Array:
    """Fill in the children's rows, and return their keys."""
    keys, row = np.empty(len(newborn), np.uint64), 0
    for i in range(len(days)):
        couple = couples[partnerships[i]]
        mother = people[couple.woman]
        for birth_order in range(mother.children, mother.children + sizes[i]):
            child = newborn[row]
            # A woman's nth child has the same key whenever it is born, so scenarios share its luck.
            keys[row] = child.key = mix(mother.key, mix(np.uint64(birth_order), salt))
            child.birth, child.location = days[i], mother.location
            child.mother, child.father, child.family = couple.woman, couple.man, partnerships[i]
            row += 1
    return keys


def draw_sexes(step: Step, keys: Array, days: Array) -> Array:
    """True for a boy."""
    ledger = step.ledgers[RATIO_BIRTH]
    rows = ledger.table.row_of_year(year_of(days))
    chances = ledger.table.values[rows, 0]
    boys = ledger.choose(ledger.tally(rows, chances), rows, chances, keys, stream(step.seed, "sex"))
    ledger.record(rows[boys])
    male = np.zeros(len(keys), bool)
    male[boys] = True
    return male
