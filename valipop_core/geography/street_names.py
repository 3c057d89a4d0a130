"""How a street is written in an address."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import Array


def street_names(streets: pa.Table) -> pa.Array:
    """As in an address: road, suburb and town."""
    return _joined(streets, ("road", "suburb", "town"), ", ")


def street_codes(streets: pa.Table) -> Array:
    """A number for each, which those that are written alike share."""
    return np.asarray(pc.dictionary_encode(street_names(streets)).indices.to_numpy())


def place_names(streets: pa.Table, separator: str = " ") -> pa.Array:
    """As in a place of marriage: suburb and town."""
    return _joined(streets, ("suburb", "town"), separator)


def town_names(streets: pa.Table) -> pa.Array:
    """As in a birthplace: the town, or for a street that has none its suburb or county."""
    return pc.coalesce(*(streets[column].combine_chunks() for column in ("town", "suburb", "county")))


def _joined(streets: pa.Table, columns: tuple[str, ...], separator: str) -> pa.Array:
    """The parts that exist, and the county if any of them does not."""
    *parts, county = (streets[column].combine_chunks() for column in (*columns, "county"))
    name = pa.nulls(len(streets), pa.string())
    complete = pc.is_valid(pc.binary_join_element_wise(*parts, ""))
    for part in (*parts, pc.if_else(complete, None, county)):
        name = pc.coalesce(pc.binary_join_element_wise(name, part, separator), name, part)
    return name
