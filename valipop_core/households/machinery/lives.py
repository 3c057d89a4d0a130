"""Takes from a population all that the model of households needs, and sets up an empty town for it."""

from typing import NamedTuple

import numpy as np

from valipop_core.households.machinery.timeline import Timeline, first_partnerships
from valipop_core.households.machinery.town import (
    HOME,
    KINDS_OF_HOME,
    LINKS,
    LISTING,
    PERSON,
    STAY,
    TERM,
    USED,
    Town,
    Traits,
)
from valipop_core.households.ways_of_living import Ways, ways_from
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernel_parts import read_only
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.columns import Population, follow
from valipop_core.population.custody import ADULT_AGE, household_salt
from valipop_core.population.residences import Residences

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
    parishes: int


def lives_in(
    population: Population, couples: Array, rates: Rates, end: int, seed: int, employs: Array | None = None
) -> LifeEvents:
    """What happens to everyone before the day `end`."""
    people, partnerships, residences = population.people, population.partnerships, population.residences
    ways = ways_from(rates, local_lives=residences is not None)
    first_partnership, salt = first_partnerships(population), household_salt(seed)
    timeline = Timeline(population, first_partnership, ways, end, salt)
    his_from = np.where(partnerships.custodian_id == partnerships.male_id, partnerships.separation_date, NEVER)
    custody = follow(his_from, people.partnership_id, NEVER).astype(np.int32, copy=False)
    zones = len(people.locations) + 1 if residences is None else 1
    # Zeros that are never written take no memory.
    zone = people.location + 1 if zones > 1 else np.zeros(len(people), np.int32)
    keys, employs = read_only(people.random_key), np.empty(0, np.float32) if employs is None else employs
    traits = Traits(keys, zone, first_partnership, custody, employs, salt, zones, residences is not None)
    columns = {
        "male": people.male,
        "birth": people.birth_date,
        "exit": people.exit,
        "mother": people.mother_id,
        "father": people.father_id,
        "adulterous": people.adulterous,
    }
    if residences is None:
        return LifeEvents(columns, traits, couples, timeline, ways, 1)
    columns["parish"] = _first_parishes(residences, len(people))
    return LifeEvents(columns, traits, couples, timeline, ways, residences.parish.max(initial=0) + 1)


def _first_parishes(residences: Residences, people: int) -> Array:
    parish, is_first = np.zeros(people, np.int32), np.diff(residences.person_id, prepend=np.int32(NOBODY)) != 0
    parish[residences.person_id[is_first]] = residences.parish[is_first]
    return parish


def empty_town(lives: LifeEvents) -> Town:
    """Its arrays are far longer than any population needs, since rows that stay unused take no memory."""
    people, destinations = _people(lives.columns), lives.timeline.destinations
    homes = np.zeros(len(people) + len(lives.timeline) - len(destinations), HOME)
    homes[NOBODY] = NOBODY
    listings = np.zeros(lives.parishes * lives.traits.zones * KINDS_OF_HOME, LISTING)
    waiting = np.full(lives.parishes, NOBODY, np.int32)
    ample = 2 * BATCH_STAYS + len(people)
    stays, unsettled, terms = (np.empty(ample, kind) for kind in (STAY, np.int32, TERM))
    listed, used = np.empty(4 * len(homes), np.int32), np.zeros(1, USED)[0]
    return Town(
        people, lives.traits, homes, lives.ways, listed, listings, waiting, stays, unsettled, terms, destinations, used
    )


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
