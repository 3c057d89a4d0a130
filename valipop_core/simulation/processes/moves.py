"""Moves from one parish to another. The table says how many there are at each age, and this says whose they are.

Those at weddings count first. Families with young children then move until the children's ages have their due, and last
single people and the other couples make up the rest. Among single people it is mostly the restless who move, who are
also those who go into service and lodgings, and the widowed old, who go to a child. `parties.py` says who comes along
and which child, and `destinations.py` where the others go.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.moves import USUAL_DISTANCES, USUAL_RATES, is_usual
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.properties import MOVE_DISTANCE, MOVE_RATE
from valipop_core.inputs.tables import AGES
from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import day_between, luck, mix
from valipop_core.population.custody import household_salt, restlessness
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.sampling import sample_by_age
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.machinery.whereabouts import (
    Country,
    band_between,
    entry_of,
    is_here,
    last_moved,
    relocate,
    row_on,
)
from valipop_core.simulation.processes.destinations import Land, Routes, neighbour_drawn
from valipop_core.simulation.processes.parties import parish_of_a_child, party_of

_LEAVING_AGE, _OLDEST_PARENT = 14, 55
"""Nobody younger moves alone, and few who are older have such a child."""
_RESTLESS, _RESTLESS_WEIGHT, _SETTLED_WEIGHT, _COUPLES_WEIGHT = 0.3, 1.0, 0.15, 0.3
"""The share of the single who are restless, and the weights of those, of the other single people and of couples."""
_LONELY_WEIGHT = 3.0
"""That of an old parent with no partner and no child in the parish. It is a guess."""
_OVERSHOOT = 0.25
"""In standard deviations of chance, how far a family may take an age past its due. The next step takes it back."""
_WELCOME, _MOST_REFUSALS = 0.4, 12
"""The chance that movers settle in the parish that they first try, if it has just its share of the people.
A remote parish is as hard to reach as it is to leave."""
_LEAST_TILT = 1e-6
_SAMPLE_MARGIN, _SMALLEST_SAMPLE = 4, 1500
"""Looking at every family would cost more than the rest of the step. A sample this many times the need is enough."""


class _Quotas(NamedTuple):
    """What the step should make, in the places of the `Country`'s counts."""

    by_age: Array
    least_room: Array
    """A row of ages takes no more once its quota less its moves is down to this."""
    is_young: Array
    by_band: Array
    has_bands: bool
    """The usual distances have no quotas, and give way to the lie of the land."""
    dying_stay: bool
    """While a crisis strikes some parishes, nobody takes a death from one parish to another."""


def with_usual_moves(rates: Rates, land: Land) -> Rates:
    """Where parishes are large, fewer of the usual moves leave them."""
    usual = replace(USUAL_RATES, values=USUAL_RATES.values * (land.openness @ land.shares)), USUAL_DISTANCES
    return {table.prop: Schedule(np.array([LONG_AGO]), [table]) for table in usual} | rates


def draw_moves(state: State, step: Step, roster: Roster, newborn: Array) -> None:
    """Moves come last in a step, when it is known who lives with whom on each of its days."""
    whereabouts, land = state.whereabouts, step.land
    if not (whereabouts and land and land.openness.any()):
        return
    by_age, by_band = step.ledgers[MOVE_RATE], step.ledgers[MOVE_DISTANCE]
    years = _years_lived(step, roster, state.people.rows(newborn))
    due = by_age.tally(np.maximum(by_age.table.row_of_age, 0), by_age.table.by_age[:, 0] * years)
    owed, shares, has_bands = by_age.owed(due), by_band.table.values[:, 0], not is_usual(by_band.table)
    quotas = _Quotas(
        np.append(owed, 0),
        np.append(np.where(due > 0, -0.5 - _OVERSHOOT * np.sqrt(due), np.inf), np.inf),
        np.append(by_age.table.row_low < _LEAVING_AGE, False),
        np.pad(by_band.owed(shares * max(owed.sum(), 0)), 1) * has_bands,
        has_bands,
        any(crisis.places for crisis in step.crises),
    )
    push = land.push(whereabouts.head_count(roster.id, len(land.shares)))
    welcome = _WELCOME * land.openness / (land.openness @ land.shares) / push
    with whereabouts.changing(4 * len(roster)) as country:
        movers, keys = _in_turn(country, step, roster, push * land.openness)
        days = day_between(keys, step.salt("date of move"), step.start, step.end)
        _move(country, land.ways(by_band.table), quotas, welcome, movers, days, step.salt("destination"))
    by_age.record_unplanned(np.arange(len(due)), country.made_by_age[:-1])
    by_band.restate_due(shares * country.made_by_band.sum())
    by_band.record_unplanned(np.arange(len(shares)), country.made_by_band[1:-1])


def _years_lived(step: Step, roster: Roster, newborn: Array) -> Array:
    years = roster.years_lived()
    last_days = np.minimum(np.minimum(newborn["death"], newborn["departure"]), step.end)
    years[0] += (last_days - newborn["birth"]).sum() / DAYS_PER_YEAR
    return years


def _in_turn(country: Country, step: Step, roster: Roster, push: Array) -> tuple[Array, Array]:
    """The ids and keys of a sample of those who might lead a move. The likelier they are to, the sooner they come."""
    rates = step.ledgers[MOVE_RATE].table.by_age[:, 0]
    rates = np.maximum(rates, rates[:_LEAVING_AGE].max() * (AGES <= _OLDEST_PARENT)) * (AGES >= _LEAVING_AGE)
    shares = np.minimum((_SAMPLE_MARGIN * rates * step.years + _SMALLEST_SAMPLE / max(len(roster), 1)) * (rates > 0), 1)
    sampled, draws = sample_by_age(roster.key, roster.age, step.salt("might move"), shares)
    ids, keys = roster.id[sampled], roster.key[sampled]
    weights = _weights(country, ids, step.end, push, household_salt(step.seed)) * rates[roster.age[sampled]]
    order = np.flatnonzero(weights)
    order = order[np.argsort(draws[order] / weights[order])]
    return ids[order], keys[order]


@kernel
def _weights(country: Country, ids: Array, end: int, push: Array, salt: np.uint64) -> Array:
    """A couple moves on the woman's turn."""
    weights = np.zeros(len(ids))
    for i in range(len(ids)):
        person = country.people[ids[i]]
        if person.single_from >= end:
            weights[i] = 0.0 if person.male else _COUPLES_WEIGHT
        elif parish_of_a_child(country, ids[i], end) != NOBODY:
            weights[i] = _LONELY_WEIGHT
        else:
            weights[i] = _RESTLESS_WEIGHT if restlessness(person.key, salt) > 1 - _RESTLESS else _SETTLED_WEIGHT
        weights[i] *= push[country.lives[ids[i]].parish]
    return weights


@kernel
def _move(
    country: Country, ways: Routes, quotas: _Quotas, welcome: Array, movers: Array, days: Array, salt: np.uint64
) -> None:
    room, tilt = np.zeros(len(quotas.by_age)), np.zeros(len(quotas.by_band))
    for with_young in (True, False):
        for turn in range(len(movers)):
            if not _has_room(country, quotas, with_young, room):
                break
            mover, day = np.int64(movers[turn]), days[turn]
            if with_young and country.people[mover].children == 0:
                continue
            is_free, partner = _with_whom(country, mover, day)
            if is_free and _is_wanted(country, quotas, room, mover, partner, day, with_young):
                parish = _destination(country, ways, quotas, tilt, welcome, mover, day, salt)
                for member in party_of(country, mover, partner, day):
                    relocate(country, member, day, parish)
                country.lives[mover].left_home = True


@kernel_part
def _has_room(country: Country, quotas: _Quotas, for_the_young: bool, room: Array) -> bool:
    """Fills in `room`, which is each row's quota less its moves so far."""
    has_room = False
    for row in range(len(room)):
        room[row] = quotas.by_age[row] - country.made_by_age[row]
        has_room |= room[row] > max(0.5, quotas.least_room[row]) and (quotas.is_young[row] or not for_the_young)
    return has_room


@kernel_part
def _with_whom(country: Country, mover: Any, day: Any) -> tuple[bool, int]:
    """Whether they can move on that day, and with which partner. Nothing later in the step may rest on a stay."""
    person = country.people[mover]
    if not is_here(person, day) or last_moved(country, mover) >= day:
        return False, NOBODY
    if person.single_from <= day:
        return True, NOBODY
    if person.male or person.partnership == NOBODY:
        return False, NOBODY
    couple = country.couples[person.partnership]
    is_settled = min(couple.start, couple.wedding) < day and last_moved(country, couple.man) < day
    return is_settled and country.people[couple.man].partnership == person.partnership, np.int64(couple.man)  # type: ignore[return-value]


@kernel_part
def _is_wanted(
    country: Country, quotas: _Quotas, room: Array, mover: Any, partner: Any, day: Any, with_young: bool
) -> bool:
    """Whether the party's move takes no age too far, and brings those whose turn it is nearer to their quotas."""
    if room[row_on(country, mover, day)] <= quotas.least_room[row_on(country, mover, day)]:
        return False
    gain = 0.0
    for member in party_of(country, mover, partner, day):
        if quotas.dying_stay and country.people[member].death != NEVER:
            return False
        if entry_of(country, member) < day:
            row = row_on(country, member, day)
            if room[row] <= quotas.least_room[row]:
                return False
            gain += (room[row] - 0.5) * (quotas.is_young[row] or not with_young)
            room[row] -= 1
    return gain > 0


@kernel_part
def _destination(
    country: Country, ways: Routes, quotas: _Quotas, tilt: Array, welcome: Array, mover: Any, day: Any, salt: np.uint64
) -> int:
    """A band of distance that is short of its quota is the likelier. Without quotas, all keep their shares."""
    for band in range(len(tilt)):
        due = quotas.by_band[band]
        tilt[band] = _LEAST_TILT + (max(1 - country.made_by_band[band] / due, 0) if due > 0 else 0)
    parish = parish_of_a_child(country, mover, day)
    if parish != NOBODY:
        band = band_between(country, country.lives[mover].parish, parish)
        if tilt[band] > _LEAST_TILT or not quotas.has_bands:
            return parish
    for attempt in range(_MOST_REFUSALS):
        key = mix(country.people[mover].key, mix(np.uint64(attempt), salt))
        parish = neighbour_drawn(ways, country.lives[mover].parish, tilt, key, salt)
        if luck(key, ~salt) < welcome[parish]:
            break
    return parish
