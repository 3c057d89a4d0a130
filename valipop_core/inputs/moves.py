"""The tables of moves between parishes, and the usual ones that stand in for them."""

import numpy as np

from valipop_core.inputs.properties import Property
from valipop_core.inputs.tables import OPEN_END, Table
from valipop_core.numerics.arrays import Array

_USUAL = "the usual "


def usual_table(prop: Property, values: dict[int, float]) -> Table:
    """One that is in no file, with a value from each age or distance on."""
    low, bounds = np.array(list(values)), np.zeros(1, np.int64)
    rows, high = [f"from {start}" for start in low], np.append(low[1:] - 1, OPEN_END)
    return Table(prop, _USUAL + prop.folder, None, rows, low, high, [""], bounds, bounds, np.c_[list(values.values())])


def is_usual(table: Table) -> bool:
    return table.file == _USUAL + table.prop.folder


def band_starts(distances: Table) -> Array:
    """The kilometres at which each row starts, and at which the last ends. The row 0-4 ends at 5."""
    last = distances.row_high[-1]
    return np.append(distances.row_low, np.inf if last == OPEN_END else last + 1.0)
