"""Who shares a home, and when. Addresses and censuses both come from this, and it needs no map.

The events of all lives are followed in the order of `timeline.py`. `household_events.py` says what each one does.
"""

from typing import Any, NamedTuple

import numpy as np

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
    household_keys,
    next_term_to_end,
    unsettle,
)
from valipop_core.annotation.stays import StayLog
from valipop_core.annotation.timeline import ENTRY, EXIT, KINDS, REVIEW, SEPARATION, UNION, Timeline, first_partnerships
from valipop_core.annotation.ways_of_living import Ways, ways_from
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernel_parts import fetch_ahead, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import in_batches
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population, follow
from valipop_core.population.households import ADULT_AGE

_BEGIN_WITH_A_PARENT = 0.2
"""The share of new couples who stay with a parent, if one of them lives with one. It follows from Cornwall in 1851,
where 9% of the married under 30 were neither a head nor a head's wife."""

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


class Lives(NamedTuple):
    """All that the model needs of a population, whose own memory can then be freed. It serves only once."""

    columns: dict[str, Array]
    """The fields of PERSON that are known beforehand."""
    couples: Array
    timeline: Timeline
    ways: Ways


def lives_in(population: Population, rates: Rates, end: int, seed: int) -> Lives:
    """What happens to everyone before the day `end`."""
    people, couples, ways = population.people, population.partnerships, ways_from(rates)
    first_partnership = first_partnerships(population)
    timeline = Timeline(population, first_partnership, ways, end, seed)
    his_from = np.where(couples.custodian_id == couples.male_id, couples.separation_date, NEVER)
    columns = {
        "key": people.random_key,
        "zone": people.location,
        "male": people.male,
        "birth": people.birth_date,
        "exit": people.exit,
        "mother": people.mother_id,
        "father": people.father_id,
        "adulterous": people.adulterous,
        "first_partnership": first_partnership,
        "in_fathers_custody_from": follow(his_from, people.partnership_id, NEVER),
    }
    return Lives(columns, _couples(population, seed), timeline, ways)


def follow_households(lives: Lives, seed: int) -> tuple[Homes, StayLog]:
    """Every home from its first day to its last, and each move of a person into one."""
    homes, stays = _lived(lives, seed)
    return Homes(*(homes[name].copy() for name in Homes._fields)), stays


def _lived(lives: Lives, seed: int) -> tuple[Array, StayLog]:
    town = _empty_town(_people(lives.columns, seed), lives.ways, len(lives.timeline))
    stays = StayLog(len(town.people) - 1)
    for moments, subjects in lives.timeline.unfold():
        done = 0
        while done < len(moments):
            town.used["stays"] = 0
            done += _follow(town, lives.couples, moments[done:], subjects[done:])
            stays.add(town.stays[: town.used["stays"]])
    return town.homes[: town.used["homes"]], stays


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


def _people(columns: dict[str, Array], seed: int) -> Array:
    """It empties `columns`."""
    table = np.zeros(len(columns["key"]) + 1, PERSON)
    table[-1:][list(LINKS)] = NOBODY
    # A batch of rows stays in the processor's cache while each of its columns is filled.
    for some in in_batches(len(table) - 1, _BATCH_PEOPLE):
        rows = table[some]
        for link in LINKS:
            rows[link] = NOBODY
        for name, column in columns.items():
            rows[name] = column[some]
        rows["key"], rows["zone"] = household_keys(columns["key"][some], seed), columns["zone"][some] + 1
        rows["adult_from"] = birthday(columns["birth"][some], ADULT_AGE)
    columns.clear()
    return table


def _couples(population: Population, seed: int) -> Array:
    couples, keys = population.partnerships, population.people.random_key
    rows, key = np.zeros(len(couples), _COUPLE), mix(keys[couples.male_id], keys[couples.female_id])
    rows["man"], rows["woman"] = couples.male_id, couples.female_id
    rows["from_his_home"] = luck(key, stream(seed, "whose street")) < 0.5
    rows["begins_with_a_parent"] = luck(key, stream(seed, "with a parent")) < _BEGIN_WITH_A_PARENT
    rows["he_leaves"] = luck(key, stream(seed, "who leaves")) < 0.5
    return rows


@kernel
def _follow(town: Town, couples: Array, moments: Array, subjects: Array) -> int:
    """Stops once there is a batch of stays, and returns the number of events done."""
    done = 0
    while done < len(moments) and town.used.stays < _BATCH_STAYS:
        _prepare_for(town, couples, moments, subjects, done)
        day = moments[done] // KINDS
        # A term ends late in its day, as a birthday does.
        subject, kind = next_term_to_end(town, day - 1), REVIEW
        if subject == NOBODY:
            subject, kind, done = subjects[done], moments[done] % KINDS, done + 1
        else:
            day = town.people[subject].term_ends
        if kind == UNION:
            unite(town, couples[subject], day)
        elif kind == ENTRY:
            enter(town, subject, day)
        elif kind == SEPARATION:
            separate(town, couples[subject], day)
        elif kind == EXIT:
            depart(town, subject, day)
        elif kind == REVIEW:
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
        if moments[event] % KINDS in (UNION, SEPARATION):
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
