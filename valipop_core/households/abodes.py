"""How many abodes each street has, how they are numbered, and whether they are enough."""

import math

import numpy as np
import pyarrow as pa

from valipop_core.errors import ValipopError
from valipop_core.geography.street_names import street_codes
from valipop_core.households.homes import Homes
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import calendar_date
from valipop_core.numerics.ordering import order_by

ANYWHERE = -1
"""The zone of a home or a street that belongs to no location."""
ROW_OF_HOUSES = 30
"""So many abodes of a street come into use before the next street of the parish has any."""


def scaled(counts: Array, factor: float) -> Array:
    """Numbers of abodes under `over_sized_geography_factor`, rounded up."""
    # In binary, 10 x 1.1 is a little over 11.
    return np.asarray(np.ceil(np.round(counts * factor, 6)), np.int64)


def first_numbers(streets: pa.Table, factor: float) -> Array:
    """Each street's lowest house number. Streets that are written alike get numbers that do not overlap."""
    name = street_codes(streets)
    offsets, abodes = (scaled(streets[column].to_numpy(), factor) for column in ("numbering_offset", "abodes"))
    order = np.lexsort((offsets, name))
    for i in np.flatnonzero(np.diff(name[order]) == 0):
        before, street = order[i], order[i + 1]
        offsets[street] = max(offsets[street], offsets[before] + abodes[before])
    return offsets + 1


def abodes_needed(streets: pa.Table, needed: Array, factor: float, turns: Array) -> tuple[Array, Array]:
    """The street and the house number of as many abodes as each parish needs, by parish and in order of use.

    Its streets are taken in the order of `turns`, and each gives a row of houses before any gives more, so people have
    neighbours however many streets there are. When all are full, they get further numbers.
    """
    parish, first = streets["parish"].to_numpy(), first_numbers(streets, factor)
    capacity, name = scaled(streets["abodes"].to_numpy(), factor), street_codes(streets)
    in_turn = order_by(parish, turns)
    street, rank = _within_capacity(in_turn, parish, capacity, needed)

    lacking = needed - np.bincount(parish[street], minlength=len(needed))
    short, counts = np.repeat(np.arange(len(needed)), lacking), np.bincount(parish, minlength=len(needed))
    further = in_turn[(counts.cumsum() - counts)[short] + ranks(lacking) % counts[short]]
    next_number = np.zeros(len(streets), np.int64)
    np.maximum.at(next_number, name, first + capacity)
    further_numbers = next_number[name[further]]
    further_numbers[order_by(name[further])] += ranks(np.bincount(name[further]))

    street, number = np.append(street, further), np.append(first[street] + rank, further_numbers)
    order = order_by(parish[street])
    return street[order], number[order]


def _within_capacity(in_turn: Array, parish: Array, capacity: Array, needed: Array) -> tuple[Array, Array]:
    """Streets, and abodes in them from 0. Each round takes as many more from a street as all the rounds before."""
    rounds, left, taken = [(in_turn[:0], in_turn[:0])], needed.copy(), 0
    while len(in_turn):
        row = max(taken, ROW_OF_HOUSES)
        room, own = np.minimum(capacity[in_turn] - taken, row), parish[in_turn]
        before = room.cumsum() - room
        given = np.clip(left[own] - (before - before[own.searchsorted(own)]), 0, room)
        rounds.append((np.repeat(in_turn, given), taken + ranks(given)))
        np.subtract.at(left, own, given)
        taken += row
        in_turn = in_turn[(capacity[in_turn] > taken) & (left[own] > 0)]
    street, rank = map(np.concatenate, zip(*rounds, strict=True))
    return street, rank


def ranks(counts: Array) -> Array:
    """From 0 up to each count in turn: 0, 1, 0, 1, 2 for the counts 2 and 3."""
    return np.asarray(np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts))


def require_own_addresses(homes: Homes, streets: pa.Table, street: Array, number: Array) -> None:
    """The integrity rule for addresses, checked on the result as it will be written."""
    name = street_codes(streets)[street]
    order = order_by(name, number, homes.begin)
    earlier, later = order[:-1], order[1:]
    shared = (
        (name[earlier] == name[later]) & (number[earlier] == number[later]) & (homes.begin[later] <= homes.end[earlier])
    )
    if shared.any():
        raise ValipopError(
            f"A rule that must always hold is broken: {shared.sum():,} homes, such as home {later[shared][0]}, "
            "have an address that another still holds."
        )


def require_room(homes: Homes, zones: Array, streets: dict[int, Array], names: dict[int, str], factor: float) -> None:
    """`streets` gives each zone's abodes before scaling. Homes of no zone may take room in any."""
    roaming = zones == ANYWHERE
    shortages = []
    for zone, abodes in streets.items():
        households, day = _peak(homes, slice(None) if zone == ANYWHERE else (zones == zone) | roaming)
        if (zone == ANYWHERE or (zones == zone).any()) and households > scaled(abodes, factor).sum():
            shortages.append((_enough(abodes, households), zone, households, day))
    if shortages:
        enough, zone, households, day = max(shortages)
        place = "the geography" if zone == ANYWHERE else names[zone]
        raise ValipopError(
            f"The abodes run out: {place} has {scaled(streets[zone], factor).sum():,}, but needs "
            f"{households:,} in {calendar_date(day).year}. Set over_sized_geography_factor={enough:g} or more, "
            "and run again. The simulation will not be repeated."
        )


def require_room_in_all(homes: Homes, abodes: Array, factor: float) -> None:
    """With local lives only the total counts. A family holds two abodes on the day of its move, but counts once."""
    require_room(homes._replace(end=homes.end - 1), np.full(len(homes.end), ANYWHERE), {ANYWHERE: abodes}, {}, factor)


def _peak(homes: Homes, which: Array | slice) -> tuple[int, int]:
    """The most homes at one time, and that day."""
    begin, end = homes.begin[which], np.sort(homes.end[which])
    held = np.arange(1, len(begin) + 1) - np.searchsorted(end, begin)
    return (int(held.max()), int(begin[held.argmax()])) if len(begin) else (0, NEVER)


def _enough(abodes: Array, households: int) -> float:
    """Rounded up to two figures."""
    factor = households / abodes.sum()
    unit = 10.0 ** (math.floor(math.log10(factor)) - 1)
    return round(math.ceil(factor / unit) * unit, 6)
