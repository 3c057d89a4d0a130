"""The day of each birth. It follows the mother's own readiness, but births as a whole stay even, or in season.

Last step's mothers become ready for another birth only in the course of this one. Dates that followed readiness alone
would therefore crowd late in the step, and give a false season: at a total fertility of 8, the first quarter would be
15% short. So the step is cut into parts, and each part gets a weight that evens the births out.
"""

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import month_edges
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.birth_lists import FertileWomen
from valipop_core.simulation.machinery.modifying import Weighing
from valipop_core.simulation.machinery.sampling import column_drawn, fitted_weights
from valipop_core.simulation.machinery.step import Step

_PARTS = 12
_ENOUGH_TO_FIT = 200
"""Women. The error of so small a sample differs from step to step, and leaves no season."""
_MOST_TILT = 4.0


class BirthDates:
    """For one half of a step. `begin` and `end` bound the days that women live in it, which births should follow."""

    def __init__(self, step: Step, candidates: FertileWomen, weighing: Weighing, begin: Array, end: Array) -> None:
        self._candidates, self._weighing = candidates, weighing
        self._edges, season = _edges(step), step.seasons.births
        nth = len(begin) // (5 * _ENOUGH_TO_FIT) + 1
        lived = np.diff(self._edges.clip(begin[::nth, None], end[::nth, None])).sum(axis=0, dtype=float)
        self._weights = season.times(self._edges[:-1], self._edges[1:]) if season else 1.0
        self._lived = lived * self._weights
        self.season = self._lived.sum() / lived.sum() if lived.any() else 1.0
        """The weight that any season gives this half as a whole."""

    def draw(self, mothers: Array, peers: Array, column: int, scale: Array, salt: np.uint64) -> Array:
        """`peers` are all the women of the mothers' column, and `scale` is the ledger's."""
        # They stand in order of birth, so every nth of them has the same spread of birthdays.
        sample = peers[:: len(peers) // _ENOUGH_TO_FIT + 1]
        who, count = np.concatenate([mothers, sample]), len(mothers)
        first, end = self._candidates.days_at_risk(who)
        readiness = self._candidates.readiness(who, first, end, self._edges) * self._weights
        self._weighing.weigh_spans(readiness, who, first, end, self._edges)
        chances = self._candidates.chances(sample, column, scale)
        evening = fitted_weights(readiness[count:], chances, self._lived, _MOST_TILT)
        return _days(self._candidates.women.key[mothers], salt, readiness, evening, first, end, self._edges)


def _edges(step: Step) -> Array:
    """Under a season, no part lies in two months."""
    even = step.start + np.arange(_PARTS + 1) * (step.end - step.start) // _PARTS
    if not step.seasons.births:
        return even
    months = month_edges(step.start, step.end)
    return months if len(months) > _PARTS else np.union1d(even, months)


@kernel
def _days(
    keys: Array, salt: np.uint64, readiness: Array, evening: Array, first: Array, end: Array, edges: Array
) -> Array:
    """One draw gives a birth its part of the step, and its day in that part."""
    days = np.empty(len(keys), np.int32)
    for i in range(len(keys)):
        part, along = column_drawn(readiness[i], evening, luck(keys[i], salt))
        begin, until = max(first[i], edges[part]), min(end[i], edges[part + 1])
        days[i] = begin + int(along * (until - begin))
    return days
