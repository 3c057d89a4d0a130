"""Parishes at known distances."""

import numpy as np

from valipop_core.geography.parishes import Parishes

_KILOMETRES_IN_A_DEGREE = 111.195


def along_a_meridian(*kilometres):
    """Parishes of one size, each named after its place on the line."""
    north, ones = 50 + np.array(kilometres) / _KILOMETRES_IN_A_DEGREE, np.ones(len(kilometres))
    return Parishes(tuple(f"At {place}" for place in kilometres), (None,) * len(north), north, ones, ones)
