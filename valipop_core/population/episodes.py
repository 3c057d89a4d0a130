"""Event histories: each life in the country, cut wherever its parish, marital status or number of children changes.

An episode runs from `start` up to `end`, and has the state after all that happened on its first day. Of several
events on its last day, it names the first in `EVENTS`. Whoever dies on the day of birth has an episode of no length,
so that every death ends one.
"""

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import Population, follow
from valipop_core.population.spells import Spells, spell_table

_EXITS = ("death", "emigration", "untracking", "end")
EVENTS = (*_EXITS, "marriage", "separation", "widowhood", "birth", "move")
_STATUS_AFTER = {"marriage": "married", "separation": "separated", "widowhood": "widowed"}

_Events = dict[str, tuple[Array, Array]]
"""For each kind of event, who has it and on which day."""


def event_histories(population: Population, residences: pa.Table | None, end: int) -> pa.Table:
    """`residences` has the parishes' names, and `end` is the first day after the run."""
    people, marital, births = population.people, _marital_events(population), _births(population)
    changes = marital | births | ({"move": _moves(residences)} if residences else {})
    person, last, event = _ends(population, changes, end)
    first = np.where(np.diff(person, prepend=NOBODY) == 0, np.roll(last, 1), people.entry[person])
    born = people.birth_date[person]
    columns = {
        "person_id": person.astype(np.int32),
        "start": _dates(first),
        "end": _dates(last),
        "parish": _parish(residences, len(people), person, first),
        "marital_status": _status(marital, len(people), person, first),
        "children": people.children_before_entry[person] + _count_by(births["birth"], person, first),
        "event": _words(EVENTS, event),
        "sex": _words(("F", "M"), people.male[person]),
        "start_age": (first - born) / DAYS_PER_YEAR,
        "end_age": (last - born) / DAYS_PER_YEAR,
    }
    return pa.table(columns)


def _marital_events(population: Population) -> _Events:
    """Status follows weddings, so an unmarried couple's life changes none. A wedding comes last on its day."""
    couples, over = population.partnerships, population.partnership_end
    wed = couples.marriage_date != NEVER
    parted = wed & (couples.separation_date == over)

    def of_both(which: Array, days: Array) -> tuple[Array, Array]:
        return np.concatenate([couples.male_id[which], couples.female_id[which]]), np.tile(days[which], 2)

    return {
        "separation": of_both(parted, over),
        "widowhood": of_both(wed & ~parted, over),
        "marriage": of_both(wed, couples.marriage_date),
    }


def _births(population: Population) -> _Events:
    people = population.people
    parent = np.concatenate([people.mother_id, people.father_id])
    return {"birth": (parent[parent != NOBODY], np.tile(people.birth_date, 2)[parent != NOBODY])}


def _moves(residences: pa.Table) -> tuple[Array, Array]:
    return residences["person_id"].to_numpy(), residences["from_date"].cast(pa.int32()).to_numpy()


def _ends(population: Population, changes: _Events, end: int) -> tuple[Array, Array, Array]:
    """The person, the last day and the event of each episode, in order of person and day."""
    people = population.people
    here, left = np.flatnonzero(people.entry < end), np.minimum(people.exit, end)
    exits = people.death_date, people.emigration_date, people.untracking_date, np.full(len(people), end)
    found = [(here, left[here], np.argmin([days[here] for days in exits], axis=0))]
    for event, (who, day) in changes.items():
        within = (day > people.entry[who]) & (day < left[who])
        found.append((who[within], day[within], np.full(within.sum(), EVENTS.index(event))))
    person, last, events = (np.concatenate(parts) for parts in zip(*found, strict=True))
    order = order_by(person, last, events)
    order = order[(np.diff(person[order], prepend=NOBODY) != 0) | (np.diff(last[order], prepend=NEVER) != 0)]
    return person[order], last[order], events[order]


def _parish(residences: pa.Table | None, people: int, person: Array, day: Array) -> pa.Array:
    if not residences:
        return pa.nulls(len(person), pa.string()).dictionary_encode()
    stays = Spells(residences, people)
    return stays["parish"].take(stays.rows(person, day))


def _status(marital: _Events, people: int, person: Array, day: Array) -> pa.Array:
    who, when = (np.concatenate(parts) for parts in zip(*marital.values(), strict=True))
    status = np.repeat(np.arange(len(marital)) + 1, [len(days) for _, days in marital.values()])
    order = order_by(who, when)
    latest = Spells(spell_table(who[order], when[order]), people).rows(person, day)
    return _words(("single", *map(_STATUS_AFTER.__getitem__, marital)), follow(status[order], latest, 0))


def _count_by(events: tuple[Array, Array], person: Array, day: Array) -> Array:
    """How many of each person's events fall on or before their day."""

    def moment(who: Array, when: Array) -> Array:
        return (who.astype(np.int64) << 32) + when

    moments = np.sort(moment(*events))
    before = np.searchsorted(moments, moment(person, np.full(len(day), -NEVER)))
    return np.asarray(np.searchsorted(moments, moment(person, day), side="right") - before)


def _dates(days: Array) -> pa.Array:
    return pa.array(days.astype(np.int32)).cast(pa.date32())


def _words(words: tuple[str, ...], index: Array) -> pa.Array:
    return pa.DictionaryArray.from_arrays(index.astype(np.int8), pa.array(words))
