"""The tables of moves between parishes, and the usual ones that stand in for them."""

import numpy as np

from valipop_core.inputs.properties import MOVE_DISTANCE, MOVE_RATE, Property
from valipop_core.inputs.tables import OPEN_END, Table
from valipop_core.numerics.arrays import Array

_USUAL = "the usual "


def usual_table(prop: Property, values: dict[int, float]) -> Table:
    """One that is in no file, with a value from each age or distance on."""
    low, bounds = np.array(list(values)), np.zeros(1, np.int64)
    rows, high = [f"from {start}" for start in low], np.append(low[1:] - 1, OPEN_END)
    return Table(prop, _USUAL + prop.folder, None, rows, low, high, [""], bounds, bounds, np.c_[list(values.values())])


USUAL_RATES = usual_table(
    MOVE_RATE, {0: 0.05, 5: 0.03, 10: 0.025, 15: 0.04, 20: 0.06, 25: 0.054, 30: 0.034, 40: 0.02, 50: 0.012, 65: 0.01}
)
"""Moves a year from each age on, among parishes as close together as Cornwall's. They are fitted to the shares of a
district there who were born in their parish, by age, in the census of 1851 as transcribed by FreeCEN's volunteers."""
USUAL_DISTANCES = usual_table(MOVE_DISTANCE, {0: 0.36, 5: 0.29, 10: 0.18, 20: 0.12, 50: 0.05})
"""The shares of moves from each number of kilometres on. They are fitted to how far from their birthplaces the adults
of a district of Cornwall lived in 1851, as transcribed by FreeCEN's volunteers."""


def is_usual(table: Table) -> bool:
    return table.file == _USUAL + table.prop.folder


def band_starts(distances: Table) -> Array:
    """The kilometres at which each row starts, and at which the last ends. The row 0-4 ends at 5."""
    last = distances.row_high[-1]
    return np.append(distances.row_low, np.inf if last == OPEN_END else last + 1.0)
