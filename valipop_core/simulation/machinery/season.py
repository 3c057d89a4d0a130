"""A weight for each day, kept as a running sum, so that any span of days is weighed at once."""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array

_TRACE = 1e-9
"""A day of no weight has this much, so an event that the rules confine to such days still gets one."""


class Season(NamedTuple):
    first: int
    running: Array
    """The sum of the weights before each day from `first` on."""

    def weight(self, first: Array, end: Array) -> Array:
        """Of the days from `first` up to `end`."""
        return np.asarray(self._before(end) - self._before(first))

    def times(self, first: Array, end: Array) -> Array:
        """Their average weight, or 0 where there are none."""
        return np.asarray(np.maximum(self.weight(first, end), 0) / np.maximum(end - first, 1))

    def has_a_day(self, first: Array, end: Array) -> Array:
        return np.asarray(self.times(first, end) > 2 * _TRACE)

    def days(self, draws: Array, first: Array, end: Array) -> Array:
        """One from `first` up to `end` for each draw, by weight."""
        reached = self._before(first) + draws * self.weight(first, end)
        return np.clip(self.running.searchsorted(reached, "right") + (self.first - 1), first, end - 1)

    def _before(self, days: Array) -> Array:
        return np.asarray(self.running.take(days - self.first, mode="clip"))


def season_from(first: int, weights: Array) -> Season:
    return Season(first, np.append(0, np.maximum(weights, _TRACE).cumsum()))


class Seasons(NamedTuple):
    """Those of one step. An event without a table has none."""

    births: Season | None = None
    deaths: Season | None = None
    childless_weddings: Season | None = None
    weddings: Season | None = None
    """For those that are dated back from a birth, as are the weights of the lengths of wait that follow."""
    waits: Array | float = 1.0
