"""The array type, and the markers that stand for a missing value in integer columns."""

from typing import Any

import numpy.typing as npt

Array = npt.NDArray[Any]

NOBODY = -1
"""A missing id."""

NEVER = 2**30
"""A missing date. It is later than any real one, and adding a lifetime to it stays within 32 bits."""

LONG_AGO = -NEVER
"""Earlier than any real date."""
