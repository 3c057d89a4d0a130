"""Who dies in a step, and on which day. Each person's chance is their life table's, as `mortality.py` reads it.

A step has two halves for each person, before the birthday and after it, so that every death meets its true age's rate.
A death leaves any partner single from that day.
"""

import numpy as np

from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.death_lists import AtRisk, choose_dying, usual_weights
from valipop_core.simulation.machinery.modifying import Event
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.mortality import days_in_season, days_of_death, mortality_of
from valipop_core.simulation.processes.untracking import tracked_until, untrack


def draw_deaths(state: State, step: Step, roster: Roster) -> None:
    """Deaths come before births in a step, so that every later event can be dated before them."""
    for lifetable, sex in ((FEMALE_LIFETABLE, roster.women), (MALE_LIFETABLE, roster.men)):
        group = AtRisk(sex.id, sex.key, sex.birth, sex.birthday, sex.entry, sex.exit, sex.at_least)
        for half in (0, 1):
            _die(state, step, step.ledgers[lifetable], group, half)
    untrack(state, step, roster.id, roster.exit)


def draw_newborn_deaths(state: State, step: Step, newborn: Array) -> None:
    """Deaths in the step of birth, which can be drawn only once the births are known."""
    male = state.people["male"][newborn]
    for lifetable, ids in ((FEMALE_LIFETABLE, newborn[~male]), (MALE_LIFETABLE, newborn[male])):
        born = state.people["birth"][ids]
        # All are aged 0, and none has a birthday before leaving the step.
        exits, at_least = tracked_until(step, born), np.zeros(MAX_AGE + 2, np.int64)
        at_least[0] = len(ids)
        group = AtRisk(ids, state.people["key"][ids], born, exits.copy(), born, exits, at_least)
        _die(state, step, step.ledgers[lifetable], group, 0)
        untrack(state, step, ids, exits)


def _die(state: State, step: Step, ledger: Ledger, group: AtRisk, half: int) -> None:
    mortality, weighing = mortality_of(ledger.table, step), state.weighing(step, Event.DEATH, group.id)
    dying = choose_dying(ledger, mortality, group, half, weighing, step.salt("death", half))
    ledger.record(dying.cell)
    who, births = dying.position, group.birth[dying.position]
    draws = luck(group.key[who], step.salt("date of death", half))
    # Under a high hazard, few live to meet its later days. So the draw becomes a share of the hazard.
    chances = dying.chance.clip(1e-300, 1 - 1e-12)
    shares, spans = np.log1p(-draws * chances) / np.log1p(-chances), (dying.age, births, dying.begin, dying.end)
    days = days_in_season(mortality, *spans, shares) if step.seasons.deaths else days_of_death(mortality, *spans, draws)
    group.exit[who] = weighing.moved(days, who, shares, dying.begin, dying.end, usual_weights(group, mortality))
    _bury(state.people.data, state.couples.data, group.id[who], days)
    for modifier in state.modifiers(step):
        modifier.after_deaths(group.id[who])


@kernel
def _bury(people: Array, couples: Array, dead: Array, days: Array) -> None:
    for i in range(len(dead)):
        person = people[dead[i]]
        person.death = days[i]
        if person.partnership != NOBODY and person.single_from > person.death:
            couple = couples[person.partnership]
            people[couple.woman if person.male else couple.man].single_from = person.death
