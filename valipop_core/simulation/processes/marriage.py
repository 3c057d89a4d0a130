"""Which parents marry before a birth, so that the marriage table's share of children is born within marriage."""

import numpy as np

from valipop_core.inputs.properties import MARRIAGE, WEDDING_TO_BIRTH
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernels import kernel
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.modifying import Event
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities
from valipop_core.simulation.processes.wedding_dates import (
    Betrothed,
    readiness,
    readiness_by_age,
    waits_of,
    wedding_days,
)


def marry(state: State, step: Step, births: Maternities, partnerships: Array, turn: int) -> None:
    """`births` are the maternities that are not adulterous. The youngest parents are the likeliest to stay unwed."""
    ledger, people, couples = step.ledgers[MARRIAGE], state.people, state.couples
    rows, rates = ledger.table.row_of_age[births.age], ledger.table.by_age[births.age, 0]
    # The first row also serves younger mothers, but not those who are too young to marry.
    rates = rates * (births.age >= min(ledger.table.row_low[0], MARRIAGE_AGE))
    married, ready, earliest = _may_marry(
        people.data, couples.data, partnerships, births.day, readiness_by_age(), MARRIAGE_AGE
    )
    if step.seasons.weddings:
        ready *= step.seasons.weddings.has_a_day(earliest, births.day)
    ledger.record_unplanned(rows, births.size * married)
    due = ledger.tally(rows, rates * births.size)
    chosen = ledger.choose(due, rows, rates * ready, births.key, step.salt("marriage", turn), births.size)
    ledger.record(rows[chosen], births.size[chosen])

    wed = couples.rows(partnerships[chosen])
    born = people["birth"][wed["woman"]], people["birth"][wed["man"]]
    betrothed = Betrothed(births.key[chosen], *born, earliest[chosen], births.day[chosen], wed["children"] == 0)
    waits, weighing = waits_of(step.table(WEDDING_TO_BIRTH)), state.weighing(step, Event.WEDDING, wed["woman"])
    days = wedding_days(betrothed, waits, weighing, step.seasons, step.salt("date of wedding", turn))
    couples["wedding"][partnerships[chosen]] = days


@kernel
def _may_marry(
    people: Array, couples: Array, partnerships: Array, days: Array, by_age: Array, of_age: int
) -> tuple[Array, Array, Array]:
    """Who is married already, how ready the others are to marry before the birth, and from which day they may."""
    married, ready, earliest = np.empty(len(days), np.bool_), np.zeros(len(days)), days.astype(np.int32)
    for i in range(len(days)):
        couple = couples[partnerships[i]]
        married[i] = couple.wedding != NEVER
        if not married[i]:
            man, woman = people[couple.man], people[couple.woman]
            earliest[i] = max(couple.wedding_from, birthday(max(man.birth, woman.birth), of_age))
            if earliest[i] < days[i] < man.death:
                ready[i] = readiness(by_age, woman.birth, man.birth, days[i])
    return married, ready, earliest
