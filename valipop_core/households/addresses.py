"""Gives each home a street and a house number."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.street_index import build_index
from valipop_core.households.abodes import ANYWHERE, first_numbers, require_own_addresses, require_room, scaled
from valipop_core.households.events import couples_of
from valipop_core.households.homes import Homes, follow_households
from valipop_core.households.machinery.letting import Searches, let
from valipop_core.households.machinery.lives import lives_in
from valipop_core.households.ways_of_living import POSITIONS
from valipop_core.inputs.periods import Rates
from valipop_core.log import log
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population, follow
from valipop_core.population.spells import spell_table

# ValiPop's law for the distance of a move: a Poisson number of 3 km steps and part of another, 21 km on average.
_STEP_KM = 3
_MEAN_STEPS = 6.5
_STEPS_CDF = np.cumsum(np.exp(-_MEAN_STEPS) * np.cumprod(np.append(1, _MEAN_STEPS / np.arange(1, 50))))


class _Settlers(NamedTuple):
    """The columns of `People` that decide where the homes which they found will lie."""

    random_key: Array
    location: Array
    locations: tuple[str, ...]


def draw_addresses(
    population: Population, rates: Rates, streets: pa.Table, factor: float, end: int, seed: int
) -> pa.Table:
    """A row for each stay of a person in a home, before the day `end`. Without streets, a home has no address."""
    return pa.concat_tables(addresses_in_batches(population, rates, streets, factor, end, seed))


def addresses_in_batches(
    population: Population, rates: Rates, streets: pa.Table, factor: float, end: int, seed: int
) -> Iterator[pa.Table]:
    """The rows of `draw_addresses`, made as they are read."""
    lives = lives_in(population, couples_of(population, seed), rates, end, seed)
    settlers = _Settlers(*(getattr(population.people, name) for name in _Settlers._fields))
    del population  # This frees a stored one before the largest arrays are made.
    pa.default_memory_pool().release_unused()
    homes, log_of_stays = follow_households(lives)
    street, number = _addresses(homes, settlers, streets, factor, seed)
    for stays in log_of_stays.by_person():
        yield spell_table(
            stays.person,
            stays.day,
            home_id=stays.home,
            street_id=street.take(stays.home),
            house_number=number.take(stays.home),
            position=pa.DictionaryArray.from_arrays(stays.position, pa.array(POSITIONS)),
        )


def _addresses(
    homes: Homes, people: _Settlers, streets: pa.Table, factor: float, seed: int
) -> tuple[pa.Array, pa.Array]:
    if len(streets) == 0:
        return pa.nulls(len(homes.begin), pa.int32()), pa.nulls(len(homes.begin), pa.int64())
    street, number = _place(homes, people, streets, factor, seed)
    require_own_addresses(homes, streets, street, number)
    return pa.array(street), pa.array(number, pa.int64())


def _place(homes: Homes, people: _Settlers, streets: pa.Table, factor: float, seed: int) -> tuple[Array, Array]:
    street_zones, abodes = _zones(streets, people.locations), streets["abodes"].to_numpy()
    index, roots = build_index(streets["latitude"].to_numpy(), streets["longitude"].to_numpy(), street_zones)
    roots[ANYWHERE] = 0
    known = np.array([zone if zone in roots else ANYWHERE for zone in range(len(people.locations))], np.int32)
    zones = follow(known, people.location[homes.founder], ANYWHERE)
    by_zone = {zone: abodes if zone == ANYWHERE else abodes[street_zones == zone] for zone in roots}
    require_room(homes, zones, by_zone, dict(enumerate(people.locations)) | {ANYWHERE: "the geography"}, factor)

    keys = mix(mix(people.random_key[homes.founder], stream(seed, "move")), homes.begin.astype(np.uint64))
    steps = np.searchsorted(_STEPS_CDF, luck(keys, stream(seed, "steps of a move")))
    kilometres = _STEP_KM * (steps + luck(keys, stream(seed, "rest of a move")))
    root_of_home = np.array([roots.get(zone, 0) for zone in (*range(len(known)), ANYWHERE)])[zones]
    street, rank = let(index, scaled(abodes, factor), homes, Searches(root_of_home, kilometres, keys))
    return street, first_numbers(streets, factor)[street] + rank


def _zones(streets: pa.Table, locations: tuple[str, ...]) -> Array:
    """For each street, the location that names its town, or else its county."""
    wanted = pc.utf8_lower(pa.array(locations, pa.string()))
    town, county = (pc.index_in(pc.utf8_lower(streets[part]), wanted) for part in ("town", "county"))
    zones = np.asarray(pc.coalesce(town, county).fill_null(ANYWHERE).to_numpy())
    unknown = [name for zone, name in enumerate(locations) if zone not in zones]
    if unknown and len(locations) > 1:
        log.warning("No town or county of the geography is called %s, so those people live anywhere.", unknown[:10])
    return zones
