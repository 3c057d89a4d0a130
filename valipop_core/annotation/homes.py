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
from valipop_core.numerics.kernel_parts import fetch_ahead, kernel_part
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
_BATCH_PEOPLE = 4096
_AHEAD = 4
"""By how many events each step of `_prepare_for` comes before the next."""

# Ids have 64 bits here, as in the other events, or each part of the kernel would be compiled for both sizes.
_COUPLE = np.dtype(
    [
        ("man", np.int64),
        ("woman", np.int64),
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
    homes, batches = _lived(population, ways_from(rates), end, seed)
    return homes, Stays(*(np.concatenate(batches.pop(name)) for name in Stays._fields))


def _lived(population: Population, ways: Ways, end: int, seed: int) -> tuple[Homes, dict[str, list[Array]]]:
    """The homes, and each column of the stays in pieces. These are joined once the town's memory is free again."""
    people = _people(population, seed)
    moments, subjects = _events(population, people, ways, end)
    town, couples = _empty_town(people, ways, len(moments)), _couples(population, seed)
    done, batches = 0, {name: list[Array]() for name in Stays._fields}
    while done < len(moments):
        town.used["stays"] = 0
        done += _follow(town, couples, moments[done:], subjects[done:])
        for name, column in batches.items():
            column.append(town.stays[name][: town.used["stays"]].copy())
    return Homes(*(town.homes[name][: town.used["homes"]].copy() for name in Homes._fields)), batches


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
    first_partnership = np.full(len(people), NEVER, np.int32)
    for partner in (couples.male_id, couples.female_id):
        np.minimum.at(first_partnership, partner, _begun(population))
    his_from = np.where(couples.custodian_id == couples.male_id, couples.separation_date, NEVER)
    table, salt = np.zeros(len(people) + 1, PERSON), stream(seed, "household")
    # A batch of rows stays in the processor's cache while each of its columns is filled.
    for some in (slice(first, first + _BATCH_PEOPLE) for first in range(0, len(people), _BATCH_PEOPLE)):
        rows = table[:-1][some]
        for link in LINKS:
            rows[link] = NOBODY
        rows["key"], rows["zone"] = mix(people.random_key[some], salt), people.location[some] + 1
        rows["birth"], rows["exit"], rows["male"] = people.birth_date[some], people.exit[some], people.male[some]
        rows["adult_from"] = birthday(people.birth_date[some], ADULT_AGE)
        rows["mother"], rows["father"] = people.mother_id[some], people.father_id[some]
        rows["adulterous"], rows["first_partnership"] = people.adulterous[some], first_partnership[some]
        rows["in_fathers_custody_from"] = follow(his_from, people.partnership_id[some], NEVER)
    table[-1:][list(LINKS)] = NOBODY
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
    moments, subjects = _events_by_kind(population, rows, ways, end)
    order = order_by(moments)
    moments = moments[order]
    return moments, subjects[order]


def _events_by_kind(population: Population, rows: Array, ways: Ways, end: int) -> tuple[Array, Array]:
    people, couples = population.people, population.partnerships
    man, woman = couples.male_id, couples.female_id
    begin = np.max([_begun(population), people.entry[man], people.entry[woman]], axis=0)
    parting = np.min([couples.separation_date, people.exit[man], people.exit[woman]], axis=0)
    together = np.flatnonzero(~couples.adulterous & (begin <= parting) & (begin != NEVER))
    separated = together[couples.separation_date[together] != NEVER]
    residents = np.flatnonzero(people.resident).astype(np.int32)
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
    return moments, np.concatenate([ids for ids, _ in of_the_day.values()], dtype=np.int32)


@kernel
def _follow(town: Town, couples: Array, moments: Array, subjects: Array) -> int:
    """Stops once there is a batch of stays, and returns the number of events done."""
    done = 0
    while done < len(moments) and town.used.stays < _BATCH_STAYS:
        _prepare_for(town, couples, moments, subjects, done)
        day = moments[done] // _KINDS
        # A term ends late in its day, as a birthday does.
        subject, kind = next_term_to_end(town, day - 1), _REVIEW
        if subject == NOBODY:
            subject, kind, done = subjects[done], moments[done] % _KINDS, done + 1
        else:
            day = town.people[subject].term_ends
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
    return done


@kernel_part
def _prepare_for(town: Town, couples: Array, moments: Array, subjects: Array, done: Any) -> None:
    """Only for speed: fetch whom the coming events concern, then their homes and kin, then whom they live with."""
    people, homes = town.people, town.homes
    for steps in (3, 2, 1):
        event = min(done + steps * _AHEAD, len(moments) - 1)
        one = other = subjects[event]
        if moments[event] % _KINDS in (_UNION, _SEPARATION):
            one, other = couples[one].man, couples[one].woman
        if steps == 3:
            fetch_ahead(people, one)
            fetch_ahead(people, other)
            continue
        for person in (people[one], people[other]):
            if steps == 2:
                fetch_ahead(homes, person.home)
                for relative in (person.mother, person.father, person.partner):
                    fetch_ahead(people, relative)
            else:
                fetch_ahead(homes, people[person.mother].home)
                fetch_ahead(people, homes[person.home].first_member)
                fetch_ahead(people, homes[person.home].head)
    if town.used.terms_ended + _AHEAD < town.used.terms_begun:
        fetch_ahead(people, town.terms[(town.used.terms_ended + _AHEAD) % len(town.terms)].person)
