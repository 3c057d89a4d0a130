"""A column as it was copied, with the errors that it took."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array


class Slips(NamedTuple):
    """The errors of one field in one column of a batch."""

    field: str
    rows: Array
    errors: Array
    """Each is a place in the field's list of ERRORS."""


class Copy(NamedTuple):
    cells: pa.Array
    slips: list[Slips]


def slips_where(field: str, errors: Array, changed: Array) -> Slips:
    rows = np.flatnonzero(changed)
    return Slips(field, rows, errors[rows])
