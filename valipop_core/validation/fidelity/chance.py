"""How far chance alone moves a count."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from valipop_core.numerics.arrays import Array


@dataclass(frozen=True)
class Chance:
    """Binomial counts, or Poisson ones where trials are infinite, in units of their clusters.

    Unequal chances vary less than a binomial with their mean does (Hoeffding, 1956), so pooling is safe.
    """

    expected: Array
    trials: Array
    clustering: Array

    @classmethod
    def of(cls, pooled: pd.DataFrame) -> "Chance":
        expected = pooled["expected"].to_numpy(float)
        clustering = np.maximum(pooled["clustered"].to_numpy(float) / np.maximum(expected, 1e-300), 1)
        return cls(expected, np.maximum(pooled["trials"].to_numpy(float), expected), clustering)

    @property
    def deviation(self) -> Array:
        return np.asarray(np.sqrt(self.clustering * self.expected * (1 - self._share)))

    @property
    def _share(self) -> Array:
        return np.asarray(self.expected / np.maximum(self.trials, 1e-300))

    def at_least(self, count: Array) -> Array:
        """The probability of this count or more."""
        events, mean = np.maximum(count, 1e-9) / self.clustering, self.expected / self.clustering
        failures = np.clip((self.trials - count) / self.clustering, 0, 1e15)
        tail = np.where(
            np.isinf(self.trials), special.gammainc(events, mean), special.betainc(events, failures + 1, self._share)
        )
        return np.where(count <= 0, 1.0, np.where(count > self.trials + 1e-6, 0.0, tail))

    def at_most(self, count: Array) -> Array:
        events, mean = np.maximum(count, 0) / self.clustering, self.expected / self.clustering
        failures = np.clip((self.trials - count) / self.clustering, 1e-9, 1e15)
        tail = np.where(
            np.isinf(self.trials),
            special.gammaincc(events + 1, mean),
            special.betainc(failures, events + 1, 1 - self._share),
        )
        return np.where(count < 0, 0.0, np.where(count >= self.trials - 1e-6, 1.0, tail))

    def interval(self, level: Array | float) -> tuple[Array, Array]:
        """The least and the greatest count that are not in a tail of probability `level` / 2."""
        limit = np.ceil(self.expected + 12 * self.deviation + 30 * self.clustering)
        low = _first_where(lambda count: self.at_most(count) >= level / 2, limit)
        return low, _first_where(lambda count: self.at_least(count) < level / 2, limit) - 1

    def beyond(self, tolerance: float) -> Array:
        """The probability of being off by more than the tolerance."""
        low, high = (np.ceil(self.expected * (1 - tolerance)) - 1, np.floor(self.expected * (1 + tolerance)) + 1)
        return np.asarray(self.at_most(low) + self.at_least(high))


def _first_where(holds: Callable[[Array], Array], limit: Array) -> Array:
    """By bisection, the least count up to the limit from which a condition holds."""
    low, high = np.zeros_like(limit), limit
    while (low < high).any():
        middle = (low + high) // 2
        found = holds(middle)
        low, high = np.where(found, low, np.minimum(middle + 1, high)), np.where(found, middle, high)
    return low


def level_for(budget: float, risks: Array) -> float:
    """The significance level at which the comparisons together give a false alarm with chance `budget`.

    It is Bonferroni's bound, but a comparison uses up no more than its risk of passing the tolerance.
    """
    risks = np.sort(risks)
    levels = (budget - (np.cumsum(risks) - risks)) / np.arange(len(risks), 0, -1)
    return float(min(levels[levels <= risks][:1].max(initial=0) or budget, budget))
