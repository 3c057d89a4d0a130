"""Who shares a home, and when. Addresses and censuses both come from this, and it needs no map.

The events of all lives are followed in the order of `timeline.py`. `events.py` says what each one does.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.households.events import depart, enter, separate, settle, unite
from valipop_core.households.machinery.look_ahead import prepare_for_events, prepare_for_terms
from valipop_core.households.machinery.stays import StayLog
from valipop_core.households.machinery.timeline import (
    ENTRY,
    EXIT,
    KINDS,
    REVIEW,
    SEPARATION,
    UNION,
    Timeline,
    first_partnerships,
)
from valipop_core.households.residents import (
    HOME,
    KINDS_OF_HOME,
    LINKS,
    PERSON,
    STAY,
    TERM,
    USED,
    Town,
    Traits,
    forget_ended_terms,
    next_term_to_end,
    unsettle,
)
from valipop_core.households.ways_of_living import Ways, ways_from
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernel_parts import read_only
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import in_batches
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population, follow
from valipop_core.population.custody import ADULT_AGE

_BEGIN_WITH_A_PARENT = 0.2
"""The share of new couples who stay with a parent, if one of them lives with one. It follows from Cornwall in 1851,
where 9% of the married under 30 were neither a head nor a head's wife."""

_BATCH_STAYS = 100_000
_BATCH_PEOPLE = 4096
_CACHE_LINE = 64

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


class Lives(NamedTuple):
    """All that the model needs of a population, whose own memory can then be freed. It serves only once."""

    columns: dict[str, Array]
    """The fields of PERSON that are known beforehand."""
    traits: Traits
    couples: Array
    timeline: Timeline
    ways: Ways


def lives_in(population: Population, rates: Rates, end: int, seed: int) -> Lives:
    """What happens to everyone before the day `end`."""
    people, couples, ways = population.people, population.partnerships, ways_from(rates)
    first_partnership, salt = first_partnerships(population), stream(seed, "household")
    timeline = Timeline(population, first_partnership, ways, end, salt)
    his_from = np.where(couples.custodian_id == couples.male_id, couples.separation_date, NEVER)
    custody = follow(his_from, people.partnership_id, NEVER).astype(np.int32, copy=False)
    # Zeros that are never written take no memory.
    zone = people.location + 1 if people.locations else np.zeros(len(people), np.int32)
    traits = Traits(read_only(people.random_key), zone, first_partnership, custody, salt)
    columns = {
        "male": people.male,
        "birth": people.birth_date,
        "exit": people.exit,
        "mother": people.mother_id,
        "father": people.father_id,
        "adulterous": people.adulterous,
    }
    return Lives(columns, traits, _couples(population, seed), timeline, ways)


def follow_households(lives: Lives) -> tuple[Homes, StayLog]:
    """Every home from its first day to its last, and each move of a person into one."""
    homes, stays = _lived(lives)
    return Homes(*(homes[name].copy() for name in Homes._fields)), stays


def _lived(lives: Lives) -> tuple[Array, StayLog]:
    town = _empty_town(lives)
    stays = StayLog(len(town.people) - 1)
    for moments, subjects in lives.timeline.unfold():
        done = 0
        while done < len(moments):
            town.used["stays"] = 0
            forget_ended_terms(town)
            done += _follow(town, lives.couples, moments[done:], subjects[done:])
            stays.add(town.stays[: town.used["stays"]])
    return town.homes[: town.used["homes"]], stays


def _empty_town(lives: Lives) -> Town:
    """Its arrays are far longer than any population needs, since rows that stay unused take no memory."""
    room = np.repeat(np.bincount(lives.traits.zone, minlength=1), KINDS_OF_HOME)
    people = _people(lives.columns)
    homes = _aligned_zeros(len(people) + len(lives.timeline), HOME)
    homes[NOBODY] = NOBODY
    listings = np.stack([room.cumsum() - room, np.zeros_like(room)], axis=1)
    ample = 2 * _BATCH_STAYS + len(people)
    stays, unsettled, terms = (np.empty(ample, kind) for kind in (STAY, np.int32, TERM))
    listed, used = np.empty(room.sum(), np.int32), np.zeros(1, USED)[0]
    return Town(people, lives.traits, homes, lives.ways, listed, listings, stays, unsettled, terms, used)


def _people(columns: dict[str, Array]) -> Array:
    """It empties `columns`."""
    table = _aligned_zeros(len(columns["birth"]) + 1, PERSON)
    table[-1:][list(LINKS)] = NOBODY
    # A batch of rows stays in the processor's cache while each of its columns is filled.
    for some in in_batches(len(table) - 1, _BATCH_PEOPLE):
        rows = table[some]
        for link in LINKS:
            rows[link] = NOBODY
        for name, column in columns.items():
            rows[name] = column[some]
        rows["adult_from"] = birthday(columns["birth"][some], ADULT_AGE)
    columns.clear()
    return table


def _aligned_zeros(rows: int, kind: np.dtype[Any]) -> Array:
    """So that no row straddles two lines of the processor's cache."""
    memory = np.zeros(rows * kind.itemsize + _CACHE_LINE, np.uint8)
    return memory[-memory.ctypes.data % _CACHE_LINE :][: rows * kind.itemsize].view(kind)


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
        day = moments[done] // KINDS
        # A term ends late in its day, as a birthday does.
        subject, kind = next_term_to_end(town, day - 1), REVIEW
        if subject == NOBODY:
            prepare_for_events(town, couples, moments, subjects, done)
            subject, kind, done = subjects[done], moments[done] % KINDS, done + 1
        else:
            prepare_for_terms(town)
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
            settle(town, town.unsettled[town.used.unsettled], day)
    return done
