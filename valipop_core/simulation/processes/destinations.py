"""Where people go when they move, or look for a partner beyond their own parish.

A band of distance is drawn from the table, among the bands in which the parish has neighbours. Within the band a parish
is likelier the larger and the nearer it is. A parish that has more than its share of the people sheds them more readily
and takes fewer in, so the shares hold over the centuries.
"""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from valipop_core.geography.neighbours import neighbours_in
from valipop_core.geography.parishes import Parishes
from valipop_core.inputs.moves import USUAL_DISTANCES, band_starts, is_usual
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import count_up_to, kernel_part
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.sampling import column_drawn
from valipop_core.simulation.start.locations import Locations

_DECAY = 2
"""Within a band, a parish's weight falls as this power of its distance."""
_FITTING_ROUNDS, _MOST_WEIGHT = 20, 100
_CROWDING_POWER, _FEW_PEOPLE = 4, 10
"""A parish's push is this power of its people over its share of them. Both get a few more, lest chance swing it."""


class Routes(NamedTuple):
    """Each parish's neighbours, by the bands of one table of distances."""

    neighbour: Array
    running: Array
    """The sum of the weights up to and with each neighbour."""
    edges: Array
    """By parish and band, where its neighbours start. The last band is of those beyond the table."""
    shares: Array
    """By parish and band: a weight, which is 0 if it has no neighbour there."""


class Land:
    """The parishes, and the ways between them."""

    def __init__(self, parishes: Parishes, structure: Structure | None) -> None:
        self.parishes, self.locations = parishes, Locations(parishes, structure)
        self.shares = self.locations.shares
        self._near = neighbours_in(parishes, np.flatnonzero(self.shares).astype(np.int32))
        self.ways = lru_cache(maxsize=2)(self._ways)

    @cached_property
    def openness(self) -> Array:
        """For each parish, the share of usual moves that are long enough to leave it: half-way to the nearest other."""
        nearest = np.full(len(self.parishes), np.inf)
        np.minimum.at(nearest, self._near.origin, self._near.kilometres)
        starts, shares = USUAL_DISTANCES.row_low, USUAL_DISTANCES.values[:, 0]
        # None is shorter than the first band's middle, since the table counts only moves that left a parish.
        kilometres, longer = [starts[1] / 2, *starts[1:]], shares[::-1].cumsum()[::-1]
        return np.where(nearest < np.inf, np.interp(nearest / 2, kilometres, longer), 0)

    def push(self, people: Array) -> Array:
        """For each parish with so many people, how much likelier they are to leave it, and others to stay away."""
        return np.asarray(((people + _FEW_PEOPLE) / (self.shares * people.sum() + _FEW_PEOPLE)) ** _CROWDING_POWER)

    def _ways(self, distances: Table) -> Routes:
        near, starts = self._near, band_starts(distances)
        weights = self.shares[near.destination] * near.stands_for / (1 + near.kilometres) ** _DECAY
        bands = near.origin.astype(np.int64) * (len(starts) + 1) + starts.searchsorted(near.kilometres, "right")
        totals = np.bincount(bands, weights, len(self.parishes) * (len(starts) + 1))
        edges = np.append(0, np.bincount(bands, minlength=len(totals)).cumsum())
        edges = np.lib.stride_tricks.sliding_window_view(edges, len(starts) + 2)[:: len(starts) + 1].copy()
        shares = (np.diff(edges) > 0) * np.pad(distances.values[:, 0], 1)
        if not is_usual(distances):
            shares = _made_up_for(shares, self.shares * self.openness, np.pad(distances.values[:, 0], 1))
        # A parish that has no neighbour at any of the table's distances makes do with its nearest.
        stranded = np.flatnonzero(~shares.any(axis=1) & (edges[:, 0] < edges[:, -1]))
        shares[stranded, (np.diff(edges[stranded]) > 0).argmax(axis=1)] = 1
        return Routes(near.destination, np.append(0, np.cumsum(weights / totals[bands])), edges, shares)


def _made_up_for(shares: Array, movers: Array, due: Array) -> Array:
    """Where few parishes have neighbours in a band, their people make the more moves of it, as far as they can."""
    weights = np.ones(len(due))
    for _ in range(_FITTING_ROUNDS):
        made = weights * ((movers / np.maximum(shares @ weights, 1e-12)) @ shares)
        weights = np.minimum(weights * due * made.sum() / np.maximum(made, 1e-12), _MOST_WEIGHT) + (made == 0)
        weights /= weights.min()
    return np.asarray(shares * weights)


@kernel_part
def neighbour_drawn(ways: Routes, origin: Any, tilt: Array, key: Any, salt: Any) -> int:
    """NOBODY for a parish that is alone in the world. `tilt` multiplies the share of each band."""
    if ways.edges[origin, 0] == ways.edges[origin, -1]:
        return NOBODY
    band, along = column_drawn(ways.shares[origin], tilt, luck(key, salt))
    first, end = ways.edges[origin, band], ways.edges[origin, band + 1]
    return int(ways.neighbour[first + count_up_to(ways.running[first + 1 : end], ways.running[first] + along, 1)])
