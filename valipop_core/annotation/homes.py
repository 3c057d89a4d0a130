"""Who shares a home, and when. Addresses and censuses both come from this, and it needs no map.

The events of all lives are followed in order of time. `household_events.py` says what each one does.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.annotation.birthdays import birthdays_that_matter
from valipop_core.annotation.household_events import depart, enter, separate, settle, unite
from valipop_core.annotation.residents import (
    HOME,
    KINDS_OF_HOME,
    LINKS,
    PERSON,
    STAY,
    TERM,
    USED,
    Town,
    next_term_to_end,
    unsettle,
)
from valipop_core.annotation.ways_of_living import Ways, ways_from
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population, follow
from valipop_core.population.households import ADULT_AGE

_BEGIN_WITH_A_PARENT = 0.2
"""The share of new couples who stay with a parent, if one of them lives with one. It follows from Cornwall in 1851,
where 9% of the married under 30 were neither a head nor a head's wife."""

# The order within a day lets a child be born into its parents' new home, and lets people die at home.
_UNION, _ENTRY, _SEPARATION, _EXIT, _REVIEW, _END = range(6)
_KINDS = 8
_BATCH_STAYS = 100_000

_COUPLE = np.dtype(
    [
        ("man", np.int32),
        ("woman", np.int32),
        ("from_his_home", np.bool_),
        ("he_leaves", np.bool_),
        ("begins_with_a_parent", np.bool_),
    ],
    align=True,
)


class Homes(NamedTuple):
    """In the order in which they begin."""

    begin: Array
    end: Array
    founder: Array
    """Whose location it lies in: the woman's, for a couple."""
    origin: Array
    """The home from which the move is measured, or NOBODY."""


class Stays(NamedTuple):
    """In order of time. Each lasts until the person's next, or until their exit."""

    person: Array
    day: Array
    home: Array
    position: Array


def follow_households(population: Population, rates: Rates, end: int, seed: int) -> tuple[Homes, Stays]:
    """Every home from its first day to its last, and each move of a person into one, before the day `end`."""
    people, ways = _people(population, seed), ways_from(rates)
    moments, subjects = _events(population, people, ways, end)
    town, couples = _empty_town(people, ways, len(moments)), _couples(population, seed)
    done, batches = 0, [town.stays[:0]]
    while done < len(moments):
        town.used["stays"] = 0
        done += _follow(town, couples, moments[done:], subjects[done:])
        batches.append(town.stays[: town.used["stays"]].copy())
    homes = Homes(*(town.homes[name][: town.used["homes"]].copy() for name in Homes._fields))
    return homes, Stays(*(np.concatenate([batch[name] for batch in batches]) for name in Stays._fields))


def _empty_town(people: Array, ways: Ways, events: int) -> Town:
    """Its arrays are far longer than any population needs, since rows that stay unused take no memory."""
    homes = np.zeros(len(people) + events, HOME)
    homes[NOBODY] = NOBODY
    room = np.repeat(np.bincount(people["zone"]), KINDS_OF_HOME)
    listings = np.stack([room.cumsum() - room, np.zeros_like(room)], axis=1)
    ample = 2 * _BATCH_STAYS + len(people)
    stays, unsettled, terms = (np.empty(ample, kind) for kind in (STAY, np.int32, TERM))
    listed, used = np.empty(room.sum(), np.int32), np.zeros(1, USED)[0]
    return Town(people, homes, ways, listed, listings, stays, unsettled, terms, used)


def _people(population: Population, seed: int) -> Array:
    people, couples = population.people, population.partnerships
    blank = np.zeros(1, PERSON)
    blank[list(LINKS)] = NOBODY
    table = blank.repeat(len(people) + 1)
    rows, first_partnership = table[:-1], np.full(len(people), NEVER, np.int32)
    rows["key"], rows["zone"] = mix(people.random_key, stream(seed, "household")), people.location + 1
    rows["birth"], rows["exit"], rows["male"] = people.birth_date, people.exit, people.male
    rows["adult_from"] = birthday(people.birth_date, ADULT_AGE)
    rows["mother"], rows["father"], rows["adulterous"] = people.mother_id, people.father_id, people.adulterous
    his_from = np.where(couples.custodian_id == couples.male_id, couples.separation_date, NEVER)
    rows["in_fathers_custody_from"] = follow(his_from, people.partnership_id, NEVER)
    for partner in (couples.male_id, couples.female_id):
        np.minimum.at(first_partnership, partner, _begun(population))
    rows["first_partnership"] = first_partnership
    return table


def _begun(population: Population) -> Array:
    return np.minimum(population.partnerships.start_date, population.partnerships.marriage_date).astype(np.int32)


def _couples(population: Population, seed: int) -> Array:
    couples, keys = population.partnerships, population.people.random_key
    rows, key = np.zeros(len(couples), _COUPLE), mix(keys[couples.male_id], keys[couples.female_id])
    rows["man"], rows["woman"] = couples.male_id, couples.female_id
    rows["from_his_home"] = luck(key, stream(seed, "whose street")) < 0.5
    rows["begins_with_a_parent"] = luck(key, stream(seed, "with a parent")) < _BEGIN_WITH_A_PARENT
    rows["he_leaves"] = luck(key, stream(seed, "who leaves")) < 0.5
    return rows


def _events(population: Population, rows: Array, ways: Ways, end: int) -> tuple[Array, Array]:
    """In order of time: each event's moment, which holds its day and its kind, and its person or partnership."""
    people, couples = population.people, population.partnerships
    man, woman = couples.male_id, couples.female_id
    begin = np.max([_begun(population), people.entry[man], people.entry[woman]], axis=0)
    parting = np.min([couples.separation_date, people.exit[man], people.exit[woman]], axis=0)
    together = np.flatnonzero(~couples.adulterous & (begin <= parting) & (begin != NEVER))
    separated = together[couples.separation_date[together] != NEVER]
    residents = np.flatnonzero(people.resident)
    residents = residents[order_by(people.birth_date[residents])]  # Parents arrive before their children.
    gone = residents[people.exit[residents] != NEVER]

    partnered = np.full((len(people), 2), LONG_AGO, np.int32)
    for partner in (man, woman):
        partnered[partner[together]] = np.stack([begin[together], parting[together]], axis=1)
    of_the_day = {
        _UNION: (together, begin[together]),
        _ENTRY: (residents, people.entry[residents]),
        _SEPARATION: (separated, couples.separation_date[separated]),
        _EXIT: (gone, people.exit[gone]),
        _REVIEW: birthdays_that_matter(rows, people.entry, partnered, ways, end),
        _END: (np.array([NOBODY]), np.array([end])),  # So that terms go on ending after the last other event.
    }
    moments = np.concatenate([days.astype(np.int32) * _KINDS + kind for kind, (_, days) in of_the_day.items()])
    order = order_by(moments)
    return moments[order], np.concatenate([ids.astype(np.int32) for ids, _ in of_the_day.values()])[order]


@kernel
def _follow(town: Town, couples: Array, moments: Array, subjects: Array) -> int:
    """Stops once there is a batch of stays, and returns the number of events done."""
    done = 0
    while done < len(moments) and town.used.stays < _BATCH_STAYS:
        day = moments[done] // _KINDS
        # A term ends late in its day, as a birthday does.
        subject, kind = next_term_to_end(town, day - 1), _REVIEW
        if subject == NOBODY:
            subject, kind, done = subjects[done], moments[done] % _KINDS, done + 1
        else:
            day = town.people[subject].term_ends
        _happen(town, couples, kind, subject, day)
    return done


@kernel_part
def _happen(town: Town, couples: Array, kind: Any, subject: Any, day: Any) -> None:
    if kind == _UNION:
        unite(town, couples[subject], day)
    elif kind == _ENTRY:
        enter(town, subject, day)
    elif kind == _SEPARATION:
        separate(town, couples[subject], day)
    elif kind == _EXIT:
        depart(town, subject, day)
    elif kind == _REVIEW:
        unsettle(town, subject)
    while town.used.unsettled:
        town.used.unsettled -= 1
        settle(town, np.int64(town.unsettled[town.used.unsettled]), day)
