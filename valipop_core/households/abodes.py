"""How many abodes each street has, how they are numbered, and whether they are enough."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.errors import ValipopError
from valipop_core.geography.street_names import street_names
from valipop_core.households.homes import Homes
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import calendar_date
from valipop_core.numerics.ordering import order_by

ANYWHERE = -1
"""The zone of a home or a street that belongs to no location."""


def scaled(counts: Array, factor: float) -> Array:
    """Numbers of abodes under `over_sized_geography_factor`, rounded up."""
    # In binary, 10 x 1.1 is a little over 11.
    return np.asarray(np.ceil(np.round(counts * factor, 6)), np.int64)


def first_numbers(streets: pa.Table, factor: float) -> Array:
    """Each street's lowest house number. Streets that are written alike get numbers that do not overlap."""
    name = _name_codes(streets)
    offsets, abodes = (scaled(streets[column].to_numpy(), factor) for column in ("numbering_offset", "abodes"))
    order = np.lexsort((offsets, name))
    for i in np.flatnonzero(np.diff(name[order]) == 0):
        before, street = order[i], order[i + 1]
        offsets[street] = max(offsets[street], offsets[before] + abodes[before])
    return offsets + 1


def _name_codes(streets: pa.Table) -> Array:
    return np.asarray(pc.dictionary_encode(street_names(streets)).indices.to_numpy())


def require_own_addresses(homes: Homes, streets: pa.Table, street: Array, number: Array) -> None:
    """The integrity rule for addresses, checked on the result as it will be written."""
    name = _name_codes(streets)[street]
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
        raise ValipopError(
            f"The abodes run out: {names[zone]} has {scaled(streets[zone], factor).sum():,}, but needs "
            f"{households:,} in {calendar_date(day).year}. Set over_sized_geography_factor={enough:g} or more, "
            "and run again. The simulation will not be repeated."
        )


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
