"""Where homes lie without local lives: each at a drawn distance from one that a member of it leaves.

It stays in the town or county that its founder's `location` names, if the geography has it.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.parishes import Parishes
from valipop_core.geography.street_index import build_index
from valipop_core.households.abodes import ANYWHERE, first_numbers, require_room, scaled
from valipop_core.households.homes import Homes
from valipop_core.households.machinery.letting import Searches, let
from valipop_core.log import log
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import follow

# ValiPop's law for the distance of a move: a Poisson number of 3 km steps and part of another, 21 km on average.
_STEP_KM = 3
_MEAN_STEPS = 6.5
_STEPS_CDF = np.cumsum(np.exp(-_MEAN_STEPS) * np.cumprod(np.append(1, _MEAN_STEPS / np.arange(1, 50))))


class Settlers(NamedTuple):
    """The columns of `People` that decide where the homes which they found will lie."""

    random_key: Array
    location: Array
    locations: tuple[str, ...]


def streets_at_distances(
    homes: Homes, people: Settlers, streets: pa.Table, factor: float, keys: Array, seed: int
) -> tuple[Array, Array]:
    """Each home's street and house number. `keys` are those of the homes' draws."""
    street_zones, abodes = _zones(streets, people.locations), streets["abodes"].to_numpy()
    zones = _zones_of_homes(homes, people, street_zones)
    by_zone = {zone: abodes[street_zones == zone] for zone in np.unique(street_zones).tolist()} | {ANYWHERE: abodes}
    require_room(homes, zones, by_zone, dict(enumerate(people.locations)), factor)
    street, rank = _place(homes, zones, streets, street_zones, scaled(abodes, factor), keys, seed)
    return street, first_numbers(streets, factor)[street] + rank


def parishes_at_distances(homes: Homes, people: Settlers, parishes: Parishes, keys: Array, seed: int) -> Array:
    """Each home's parish. An inhabited one counts as a street at its centre that has room for all."""
    names, counties = pa.array(parishes.names, pa.string()), pa.array(parishes.counties, pa.string())
    centres = {"town": names, "county": counties, "latitude": parishes.latitude, "longitude": parishes.longitude}
    inhabited = np.flatnonzero(parishes.size).astype(np.int32)
    places = pa.table(centres).take(inhabited)
    place_zones, room = _zones(places, people.locations), np.full(len(places), len(keys) + 1)
    place, _ = _place(homes, _zones_of_homes(homes, people, place_zones), places, place_zones, room, keys, seed)
    return np.asarray(inhabited[place])


def _place(
    homes: Homes, zones: Array, streets: pa.Table, street_zones: Array, room: Array, keys: Array, seed: int
) -> tuple[Array, Array]:
    """Each home's street, and its abode there from 0."""
    index, roots = build_index(streets["latitude"].to_numpy(), streets["longitude"].to_numpy(), street_zones)
    root_of_home = np.array([*(roots.get(zone, 0) for zone in range(street_zones.max() + 1)), 0])[zones]
    steps = np.searchsorted(_STEPS_CDF, luck(keys, stream(seed, "steps of a move")))
    kilometres = _STEP_KM * (steps + luck(keys, stream(seed, "rest of a move")))
    return let(index, room, homes, Searches(root_of_home, kilometres, keys))


def _zones_of_homes(homes: Homes, people: Settlers, street_zones: Array) -> Array:
    locations = np.arange(len(people.locations), dtype=np.int32)
    known = np.where(np.isin(locations, street_zones), locations, ANYWHERE)
    return follow(known, people.location[homes.founder], ANYWHERE)


def _zones(streets: pa.Table, locations: tuple[str, ...]) -> Array:
    """For each street, the location that names its town, or else its county."""
    wanted = pc.utf8_lower(pa.array(locations, pa.string()))
    town, county = (pc.index_in(pc.utf8_lower(streets[part]), wanted) for part in ("town", "county"))
    zones = np.asarray(pc.coalesce(town, county).fill_null(ANYWHERE).to_numpy())
    unknown = [name for zone, name in enumerate(locations) if zone not in zones]
    if unknown and len(locations) > 1:
        log.warning("No town or county of the geography is called %s, so those people live anywhere.", unknown[:10])
    return zones
