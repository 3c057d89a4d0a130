"""Streets for a table of parishes, which gives none. They follow from the parish's name, and not from the seed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.earth import EARTH_RADIUS_KM
from valipop_core.geography.parishes import Parishes
from valipop_core.households.abodes import ROW_OF_HOUSES, ranks
from valipop_core.inputs.geography import STREETS
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import luck, mix, stream

_MEAN_ABODES = 5
"""Most addresses are farms and hamlets, and a few are long streets. In FreeCEN's transcripts of Cornwall in 1841 and
1851, one has three to five households on average."""
_FURTHEST_KM, _HALF_A_STREET_KM = 1.0, 0.05
"""From the parish's centre, and from a street's centre to the sides of its box."""
_DEGREES_A_KM = np.degrees(1 / EARTH_RADIUS_KM)

_NAMES = (
    *("Church", "High", "Mill", "Market", "Bridge", "Chapel", "School", "Water", "Well", "Castle", "Park", "Cross"),
    *("North", "South", "East", "West", "New", "Old", "Back", "Broad", "Long", "Middle", "Upper", "Lower", "Manor"),
    *("King", "Queen", "Duke", "Abbey", "Priory", "Glebe", "Forge", "Quarry", "Kiln", "Malthouse", "Tanyard", "Barn"),
    *("Orchard", "Meadow", "Moor", "Heath", "Brook", "Spring", "Pound", "Oak", "Ash", "Elm", "Holly", "Willow", "Rose"),
)
_KINDS = ("Street", "Lane", "Road", "Row", "Place", "Terrace", "Hill", "Court", "Yard", "Square", "Green")
_ROADS = pa.array([f"{name} {kind}" for name in _NAMES for kind in _KINDS])
_STRIDE = 101
"""A prime, so that steps of this size through the roads meet each of them once."""


def made_up_streets(parishes: Parishes, needed: Array) -> pa.Table:
    """Enough for so many abodes in each parish. One that has used up the names of roads gets numbered wards."""
    parish, turn = np.repeat(np.arange(len(parishes), dtype=np.int32), needed), ranks(needed)
    own = np.array([stream(0, f"streets of {name}") for name in parishes.names], np.uint64)[parish]
    keys = mix(own, turn.astype(np.uint64))
    further = np.log1p(-luck(keys, np.uint64(3))) / np.log1p(-1 / _MEAN_ABODES)
    abodes = np.minimum(1 + further.astype(np.int64), ROW_OF_HOUSES)
    before = abodes.cumsum() - abodes
    is_needed = before - before[parish.searchsorted(parish)] < needed[parish]
    parish, turn, own, keys, abodes = (column[is_needed] for column in (parish, turn, own, keys, abodes))

    ward = pa.array(turn // len(_ROADS) + 1, mask=turn < len(_ROADS)).cast(pa.string())
    columns = {
        "road": _ROADS.take(((own % np.uint64(len(_ROADS))).astype(np.int64) + _STRIDE * turn) % len(_ROADS)),
        "suburb": pc.binary_join_element_wise("Ward", ward, " "),
        "town": pa.array(parishes.names, pa.string()).take(parish),
        "county": pa.array(parishes.counties, pa.string()).take(parish),
        "postcode": pa.nulls(len(parish), pa.string()),
        **_positions(parishes.latitude[parish], parishes.longitude[parish], keys),
        "abodes": abodes,
        "numbering_offset": np.zeros_like(abodes),
        "parish": parish,
    }
    return pa.table(columns, schema=STREETS)


def _positions(latitude: Array, longitude: Array, keys: Array) -> dict[str, Array]:
    """The centres and boxes of streets near these points, in degrees."""
    kilometres, bearing = _FURTHEST_KM * luck(keys, np.uint64(1)), 2 * np.pi * luck(keys, np.uint64(2))
    eastwards = _DEGREES_A_KM / np.maximum(np.cos(np.radians(latitude)), 0.01)  # A pole has no east.
    north = latitude + kilometres * np.cos(bearing) * _DEGREES_A_KM
    east = longitude + kilometres * np.sin(bearing) * eastwards
    sides = _HALF_A_STREET_KM * np.array([[0], [-1], [1]])
    latitudes, longitudes = (
        np.clip(north + sides * _DEGREES_A_KM, -90, 90),
        (east + sides * eastwards + 180) % 360 - 180,
    )
    names = ("latitude", "south", "north", "longitude", "west", "east")
    return dict(zip(names, np.round([*latitudes, *longitudes], 5), strict=True))
