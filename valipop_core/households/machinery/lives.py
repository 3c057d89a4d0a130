"""Takes from a population all that the model of households needs, and sets up an empty town for it."""

from typing import NamedTuple

import numpy as np

from valipop_core.households.machinery.timeline import Timeline, first_partnerships
from valipop_core.households.machinery.town import HOME, KINDS_OF_HOME, LINKS, PERSON, STAY, TERM, USED, Town, Traits
from valipop_core.households.ways_of_living import Ways, ways_from
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernel_parts import read_only
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.columns import Population, follow
from valipop_core.population.custody import ADULT_AGE, household_salt

BATCH_STAYS = 100_000
"""The town hands over its stays once it has this many."""
_BATCH_PEOPLE = 4096


class LifeEvents(NamedTuple):
    """The population's own memory can be freed once this is made. It serves only once."""

    columns: dict[str, Array]
    """The fields of PERSON that are known beforehand."""
    traits: Traits
    couples: Array
    timeline: Timeline
    ways: Ways


def lives_in(population: Population, couples: Array, rates: Rates, end: int, seed: int) -> LifeEvents:
    """What happens to everyone before the day `end`."""
    people, partnerships, ways = population.people, population.partnerships, ways_from(rates)
    first_partnership, salt = first_partnerships(population), household_salt(seed)
    timeline = Timeline(population, first_partnership, ways, end, salt)
    his_from = np.where(partnerships.custodian_id == partnerships.male_id, partnerships.separation_date, NEVER)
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
    return LifeEvents(columns, traits, couples, timeline, ways)


def empty_town(lives: LifeEvents) -> Town:
    """Its arrays are far longer than any population needs, since rows that stay unused take no memory."""
    room = np.repeat(np.bincount(lives.traits.zone, minlength=1), KINDS_OF_HOME)
    people = _people(lives.columns)
    homes = np.zeros(len(people) + len(lives.timeline), HOME)
    homes[NOBODY] = NOBODY
    listings = np.stack([room.cumsum() - room, np.zeros_like(room)], axis=1)
    ample = 2 * BATCH_STAYS + len(people)
    stays, unsettled, terms = (np.empty(ample, kind) for kind in (STAY, np.int32, TERM))
    listed, used = np.empty(room.sum(), np.int32), np.zeros(1, USED)[0]
    return Town(people, lives.traits, homes, lives.ways, listed, listings, stays, unsettled, terms, used)


def _people(columns: dict[str, Array]) -> Array:
    """It empties `columns`."""
    table = np.zeros(len(columns["birth"]) + 1, PERSON)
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
