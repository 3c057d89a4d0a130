"""The parishes that a list of streets makes up.

A street's parish is its town, or else its suburb or county. A parish lies at the middle of its abodes, and its size is
their number. Both are rounded, so that editing a street seldom changes them, and with them the family trees.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.earth import along_the_ground, points_at
from valipop_core.geography.parishes import Parishes
from valipop_core.geography.street_names import town_names
from valipop_core.numerics.arrays import Array

UNNAMED = "Unnamed"
"""The parish of the streets that have only a road."""
_DECIMALS_OF_A_DEGREE = 2
_SIZES_TO_A_DOUBLING = 4
_FAR_KM = 25


def parishes_of(streets: pa.Table) -> tuple[Parishes, Array]:
    """In order of name, and the number of each street's."""
    places = town_names(streets).fill_null(UNNAMED)
    names = places.unique().sort()
    parish, abodes = pc.index_in(places, names).to_numpy(), streets["abodes"].to_numpy()
    points = points_at(streets["latitude"].to_numpy(), streets["longitude"].to_numpy())
    x, y, z = (np.bincount(parish, abodes * axis) for axis in points.T)
    latitude, longitude = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(_DECIMALS_OF_A_DEGREE)
    doublings = np.round(np.log2(np.bincount(parish, abodes)) * _SIZES_TO_A_DOUBLING) / _SIZES_TO_A_DOUBLING
    counties = _counties(streets, parish)
    return Parishes(tuple(names.to_pylist()), counties, latitude, longitude, np.round(2**doublings)), parish


def with_namesakes(streets: pa.Table, parishes: Parishes) -> list[str]:
    """The parishes that seem to be several places: each has a street far from its middle, in another county."""
    parish = streets["parish"].to_numpy()
    points = points_at(streets["latitude"].to_numpy(), streets["longitude"].to_numpy())
    is_far = along_the_ground(np.linalg.norm(points - parishes.points[parish], axis=1)) > _FAR_KM
    elsewhere = pc.not_equal(streets["county"], pa.array(parishes.counties, pa.string()).take(parish)).fill_null(False)
    return [parishes.names[number] for number in np.unique(parish[is_far & elsewhere.to_numpy()])]


def _counties(streets: pa.Table, parish: Array) -> tuple[str | None, ...]:
    """For each parish, the county that has most of its abodes."""
    table = streets.select(["county", "abodes"]).append_column("parish", pa.array(parish)).drop_null()
    totals = table.group_by(["parish", "county"]).aggregate([("abodes", "sum")])
    largest_last = totals.sort_by([("abodes_sum", "ascending"), ("county", "descending")]).to_pydict()
    found = dict(zip(largest_last["parish"], largest_last["county"], strict=True))
    return tuple(map(found.get, range(parish.max() + 1)))
