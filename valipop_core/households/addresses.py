"""Gives each home a street and a house number.

With local lives, a home takes any empty abode of its parish. Without them, `distances.py` says where it lies. A table
of parishes gets the streets that its homes turn out to need.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from valipop_core.geography.parishes import Parishes
from valipop_core.households.abodes import abodes_needed, require_own_addresses, require_room_in_all
from valipop_core.households.distances import Settlers, parishes_at_distances, streets_at_distances
from valipop_core.households.events import couples_of
from valipop_core.households.homes import Homes, follow_households
from valipop_core.households.machinery.letting import let_in_parishes
from valipop_core.households.machinery.lives import lives_in
from valipop_core.households.machinery.stays import Stays
from valipop_core.households.made_up_streets import made_up_streets
from valipop_core.households.ways_of_living import POSITIONS
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import mix, stream
from valipop_core.population.columns import Population
from valipop_core.population.spells import spell_table


def draw_addresses(
    population: Population,
    rates: Rates,
    streets: pa.Table,
    parishes: Parishes,
    factor: float,
    end: int,
    seed: int,
    employs: Array | None = None,
) -> tuple[pa.Table, pa.Table]:
    """A row for each stay of a person in a home before the day `end`, and the streets to which they refer.

    Without a geography, a home has no address. `employs` gives, for each person, the share of heads like them who keep
    a servant.
    """
    stays, streets = addresses_in_batches(population, rates, streets, parishes, factor, end, seed, employs)
    return pa.concat_tables(stays), streets


def addresses_in_batches(
    population: Population,
    rates: Rates,
    streets: pa.Table,
    parishes: Parishes,
    factor: float,
    end: int,
    seed: int,
    employs: Array | None = None,
) -> tuple[Iterator[pa.Table], pa.Table]:
    """As `draw_addresses`, with the stays made as they are read."""
    lives = lives_in(population, couples_of(population, seed), rates, end, seed, employs)
    settlers = Settlers(*(getattr(population.people, name) for name in Settlers._fields))
    del population  # This frees a stored one before the largest arrays are made.
    pa.default_memory_pool().release_unused()
    homes, log_of_stays = follow_households(lives)
    streets, street, number = _addresses(homes, settlers, streets, parishes, lives.traits.local_lives, factor, seed)
    return (_rows(stays, street, number) for stays in log_of_stays.by_person()), streets.drop_columns("parish")


def _rows(stays: Stays, street: pa.Array, number: pa.Array) -> pa.Table:
    return spell_table(
        stays.person,
        stays.day,
        home_id=stays.home,
        street_id=street.take(stays.home),
        house_number=number.take(stays.home),
        position=pa.DictionaryArray.from_arrays(stays.position, pa.array(POSITIONS)),
    )


def _addresses(
    homes: Homes, people: Settlers, streets: pa.Table, parishes: Parishes, local_lives: bool, factor: float, seed: int
) -> tuple[pa.Table, pa.Array, pa.Array]:
    """The streets, and each home's street and house number."""
    if len(parishes) == 0:
        return streets, pa.nulls(len(homes.begin), pa.int32()), pa.nulls(len(homes.begin), pa.int64())
    keys = mix(mix(people.random_key[homes.founder], stream(seed, "move")), homes.begin.astype(np.uint64))
    if len(streets) and not local_lives:
        street, number = streets_at_distances(homes, people, streets, factor, keys, seed)
    else:
        parish = homes.parish if local_lives else parishes_at_distances(homes, people, parishes, keys, seed)
        streets, street, number = _in_parishes(homes._replace(parish=parish), streets, parishes, factor, keys, seed)
    require_own_addresses(homes, streets, street, number)
    return streets, pa.array(street, pa.int32()), pa.array(number, pa.int64())


def _in_parishes(
    homes: Homes, streets: pa.Table, parishes: Parishes, factor: float, keys: Array, seed: int
) -> tuple[pa.Table, Array, Array]:
    abode, needed = let_in_parishes(homes, len(parishes), keys)
    if len(streets):
        require_room_in_all(homes, streets["abodes"].to_numpy(), factor)
        at_random = mix(np.arange(len(streets), dtype=np.uint64), stream(seed, "order of streets"))
        street, number = abodes_needed(streets, needed, factor, at_random)
    else:
        streets = made_up_streets(parishes, needed)
        street, number = abodes_needed(streets, needed, 1, np.arange(len(streets)))
    abode = abode + (needed.cumsum() - needed)[homes.parish]
    return streets, street[abode], number[abode]
