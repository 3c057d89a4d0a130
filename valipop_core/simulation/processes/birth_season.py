"""Keeps births even through a step.

Last step's mothers become ready for another birth only in the course of this one. Dates that followed each woman's own
readiness would therefore crowd late in the step, and give a false season: at a total fertility of 8, the first quarter
would be 15% short. So the step is cut into parts, and each part gets a weight that evens the births out.
"""

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernels import kernel

PARTS = 12
ENOUGH_TO_FIT = 200
"""Women. The error of so small a sample differs from step to step, and leaves no season."""
MOST_TILT = 4.0


@kernel
def days_in_parts(begin: Array, end: Array, edges: Array) -> Array:
    """The days that a sample of the spans has in each part."""
    days = np.zeros(len(edges) - 1)
    for i in range(0, len(begin), len(begin) // (5 * ENOUGH_TO_FIT) + 1):
        for part in range(len(days)):
            days[part] += max(min(end[i], edges[part + 1]) - max(begin[i], edges[part]), 0)
    return days
