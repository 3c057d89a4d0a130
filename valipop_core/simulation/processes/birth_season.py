"""Keeps births even through a step.

Last step's mothers become free to give birth only in the course of this one, so dates that are even over each
woman's own open days crowd late in the step. At a total fertility of 8, the first quarter would be 15% short.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.within_bands import RESTING_WEIGHT
from valipop_core.numerics.arrays import Array

_PARTS, _ROUNDS = 12, 8
_MOST_TILT = 4


class OpenDays(NamedTuple):
    """Days into the step: a woman rests from `first` up to `rested`, and is free from then up to `end`."""

    first: Array
    rested: Array
    end: Array


def day_weights(women: OpenDays, chances: Array, exposure: Array) -> Array:
    """Weights under which these women's births follow `exposure`, by iterative proportional fitting."""
    days = len(exposure)
    part, weights = np.arange(days) * _PARTS // days, np.ones(days)
    wanted = np.bincount(part, exposure) * chances.sum() / max(exposure.sum(), 1)
    for _ in range(_ROUNDS):
        before = np.append(0, weights.cumsum())
        first, rested, end = (before[edge] for edge in women)
        share = chances / np.maximum(RESTING_WEIGHT * (rested - first) + end - rested, 1e-9)
        resting, free = (covering(*span, days, share) for span in (women[:2], women[1:]))
        made = np.bincount(part, weights * (RESTING_WEIGHT * resting + free))
        weights = np.clip(weights * ((wanted + 1e-9) / (made + 1e-9))[part], 1 / _MOST_TILT, _MOST_TILT)
    return weights


def covering(begin: Array, end: Array, days: int, amounts: Array | None = None) -> Array:
    """For each day, the sum over the spans that hold it."""
    changes = np.bincount(begin, amounts, days + 1) - np.bincount(end, amounts, days + 1)
    return np.asarray(np.maximum(changes.cumsum()[:days], 0))
