"""Gives each home a street and a house number."""

import heapq

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.annotation.abodes import ANYWHERE, first_numbers, require_own_addresses, require_room, scaled
from valipop_core.annotation.homes import Homes, Stays, follow_households
from valipop_core.annotation.residents import POSITIONS
from valipop_core.annotation.street_index import StreetIndex, any_street, build_index, set_room, street_at
from valipop_core.inputs.periods import Rates
from valipop_core.log import log
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import fetch_for_later
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People, Population, follow
from valipop_core.population.spells import spell_table

# ValiPop's law for the distance of a move: a Poisson number of 3 km steps and part of another, 21 km on average.
_STEP_KM = 3
_MEAN_STEPS = 6.5
_STEPS_CDF = np.cumsum(np.exp(-_MEAN_STEPS) * np.cumprod(np.append(1, _MEAN_STEPS / np.arange(1, 50))))


def draw_addresses(
    population: Population, rates: Rates, streets: pa.Table, factor: float, end: int, seed: int
) -> pa.Table:
    """A row for each stay of a person in a home, before the day `end`. Without streets, a home has no address."""
    homes, stays = follow_households(population, rates, end, seed)
    if len(streets) == 0:
        return _table(stays, pa.nulls(len(homes.begin), pa.int32()), pa.nulls(len(homes.begin), pa.int64()))
    street, number = _place(homes, population.people, streets, factor, seed)
    require_own_addresses(homes, streets, street, number)
    return _table(stays, pa.array(street), pa.array(number, pa.int64()))


def _table(stays: Stays, street: pa.Array, number: pa.Array) -> pa.Table:
    order = order_by(stays.person)
    person, day = stays.person[order], stays.day[order]
    # Of two moves in a day only the later counts.
    last = np.append((person[1:] != person[:-1]) | (day[1:] != day[:-1]), True)[: len(person)]
    order, person, day = order[last], person[last], day[last]
    home = pa.array(stays.home[order])
    return spell_table(
        person,
        day,
        home_id=home,
        street_id=street.take(home),
        house_number=number.take(home),
        position=pa.DictionaryArray.from_arrays(stays.position[order], pa.array(POSITIONS)),
    )


def _place(homes: Homes, people: People, streets: pa.Table, factor: float, seed: int) -> tuple[Array, Array]:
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
    capacity, closing = scaled(abodes, factor)[index.street], order_by(homes.end)
    position, rank = _let(index, capacity, homes, closing, root_of_home, kilometres, keys)
    street = index.street[position].astype(np.int32)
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


@kernel
def _let(
    index: StreetIndex, capacity: Array, homes: Homes, closing: Array, roots: Array, kilometres: Array, keys: Array
) -> tuple[Array, Array]:
    """Each home's street, and its abode there from 0: the lowest that is empty."""
    position, rank = np.empty(len(keys), np.int32), np.empty(len(keys), np.int32)
    let, vacated, closed = np.zeros(len(capacity), np.int32), [[np.int32(0)][:0] for _ in range(len(capacity))], 0
    for home in range(len(keys)):
        fetch_for_later(position, homes.origin, home)
        while homes.end[closing[closed]] < homes.begin[home]:
            for column in (homes.end, position, rank):
                fetch_for_later(column, closing, closed)
            street = position[closing[closed]]
            heapq.heappush(vacated[street], rank[closing[closed]])
            let[street], closed = let[street] - 1, closed + 1
            set_room(index, street, True)
        if homes.origin[home] == NOBODY:
            street = any_street(index, roots[home], luck(keys[home], keys[home] >> np.uint64(1)))
        else:
            street = street_at(index, roots[home], position[homes.origin[home]], kilometres[home], keys[home])
        position[home], rank[home] = street, heapq.heappop(vacated[street]) if len(vacated[street]) else let[street]
        let[street] += 1
        set_room(index, street, let[street] < capacity[street])
    return position, rank
