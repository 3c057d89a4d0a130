"""Turns planned maternities into partnerships, weddings and children.

A maternity for which no father can be found does not happen. Each child's sex follows the table of the sex ratio.
"""

from dataclasses import dataclass

import numpy as np

from valipop_core.inputs.properties import ORDERED_BIRTH, RATIO_BIRTH
from valipop_core.inputs.within_bands import partner_closeness
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import calendar_date, new_year
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import mix, stream
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities
from valipop_core.simulation.processes.marriage import marry
from valipop_core.simulation.processes.partnering import find_partnerships
from valipop_core.simulation.processes.settling import place_newcomers, set_up_homes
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
    planned = planned[order_by(planned.turn, planned.day, planned.key).astype(np.intp)]
    delivered = []
    while len(planned):
        turn = int(planned.turn[0])
        count = np.count_nonzero(planned.turn == turn)
        births, later = planned[:count], planned[count:]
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
    people, couples, first = state.people, state.couples, state.people.count
    regular = (~couples["adulterous"][partnerships]).nonzero()[0]
    within_couples = births[regular]
    marry(state, step, within_couples, partnerships[regular], turn)
    set_up_homes(state, step, partnerships[regular][couples["children"][partnerships[regular]] == 0])
    ids = people.add(int(births.size.sum()))
    newborn, salt = people.data[first : people.count], stream(step.seed, "child")
    keys, children = _enter_births(
        newborn, people.data, couples.data, partnerships, births.day, births.size, step.spacing, salt
    )
    newborn["male"] = draw_sexes(step, keys, births.day.repeat(births.size))
    place_newcomers(state, step)
    for modifier in state.modifiers(step):
        modifier.after_births(ids)
    return CoupleBirths(within_couples, partnerships[regular], children[regular])


@kernel
def _enter_births(
    newborn: Array, people: Array, couples: Array, partnerships: Array, days: Array, sizes: Array,
    spacing: int, salt: np.uint64,
) -> tuple[Array, Array]:  # fmt: skip
    """Fills in the children's rows and updates their parents'. Returns their keys, and each couple's children."""
    keys, children, row = np.empty(len(newborn), np.uint64), np.empty(len(days), np.int64), 0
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
        mother.children += sizes[i]
        mother.last_birth, mother.next_birth_from = days[i], days[i] + spacing
        people[couple.man].children += sizes[i]
        couple.children += sizes[i]
        couple.wedding_from, couple.together_until = days[i] + 1, max(couple.together_until, days[i])
        children[i] = couple.children
    return keys, children


def draw_sexes(step: Step, keys: Array, days: Array) -> Array:
    """True for a boy."""
    ledger = step.ledgers[RATIO_BIRTH]
    years = range(calendar_date(step.start).year, calendar_date(step.end).year + 1)
    new_years = np.array([new_year(year) for year in years[1:]], np.int32)
    rows = ledger.table.row_of_year(np.array(years))[new_years.searchsorted(days, "right")]
    chances = ledger.table.values[rows, 0]
    boys = ledger.choose(ledger.tally(rows, chances), rows, chances, keys, stream(step.seed, "sex"))
    ledger.record(rows[boys])
    male = np.zeros(len(keys), bool)
    male[boys] = True
    return male
