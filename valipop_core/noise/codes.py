"""What a wrong sex or marital condition is written as. It is always another that the column could hold."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.noise.draws import NO_ERROR
from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.slips import Copy, Slips
from valipop_core.numerics.arrays import Array
from valipop_core.records.values import reworded, text, with_cells

_OTHER_SEX = {"M": "F", "F": "M"}
_OTHER_CONDITION = {
    "person": {"single": "married", "married": "widowed", "widowed": "married", "divorced": "married"},
    "deceased": {"B": "M", "S": "M", "M": "W", "R": "W", "W": "M", "D": "M"},
    "groom": {"B": "W", "W": "B", "D": "B"},
    "bride": {"S": "W", "W": "S", "D": "S"},
}


def miscoded(field: str, role: str, clean: pa.Array, errors: Array) -> Copy:
    """`errors` has each cell's place among the field's errors, or NO_ERROR."""
    others = _OTHER_SEX if field == "sex" else _OTHER_CONDITION[role]
    rows = np.flatnonzero((errors != NO_ERROR) & clean.is_valid().to_numpy(zero_copy_only=False))
    wrong = text(reworded(clean.take(rows), lambda code: others.get(code, "")))
    written = pc.if_else(errors[rows] == ERRORS[field].index("blank"), "", wrong)
    return Copy(with_cells(clean, rows, written), [Slips(field, rows, errors[rows])])
