"""The rows of the tables that set a run beside real life."""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array

_FEWEST = 20


class Measure(NamedTuple):
    """One row of a table that sets a run beside real life."""

    name: str
    value: float | None
    """None where the run has too few cases."""
    real: str


def median_of(values: Array) -> float | None:
    return float(np.median(values)) if len(values) >= _FEWEST else None


def per_cent(cases: Array) -> float | None:
    return 100 * float(cases.mean()) if len(cases) >= _FEWEST else None
