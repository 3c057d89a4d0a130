"""Founders drawn from a population structure. Who they are depends on the seed and the structure alone."""

import numpy as np

from valipop_core.inputs.structure import Structure
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.simulation.machinery.sampling import evenly_spread
from valipop_core.simulation.machinery.state import State

_LAST_BIN = 7 / 365


def add_base_population(state: State, structure: Structure, count: int, seed: int, binomial: bool) -> None:
    """Adds `count` founders, each with a sex, a date of birth and a location."""
    keys = mix(np.arange(count, dtype=np.uint64), stream(seed, "founder of a structure"))
    draws = luck(keys, stream(seed, "founder's cell"))
    if not binomial:
        draws = evenly_spread(np.zeros(count, np.int64), draws)
    running = structure.share.cumsum()
    cells = np.searchsorted(running / running[-1], draws, side="right")
    ages = ages_in_bins(structure, cells, luck(keys, stream(seed, "founder's age")))
    # Rounding to a day must not carry anyone into the next bin.
    births = np.maximum(structure.latest_birth(ages), structure.latest_birth(structure.age_end)[cells] + 1)
    births = np.minimum(births, structure.latest_birth(structure.age_start)[cells])
    state.people.add(count, key=keys, birth=births, male=structure.male[cells], location=structure.location[cells])


def ages_in_bins(structure: Structure, cells: Array, draws: Array) -> Array:
    """Exact ages, by inverting the straight lines that join the bins' densities at their midpoints."""
    low, width = structure.age_start[cells], (structure.age_end - structure.age_start)[cells]
    if structure.fixed_age:
        return np.asarray(low + draws * width)
    # Heights are relative to the bin's own density, and lengths to half its width.
    left, right = (height[cells] for height in _edge_heights(structure))
    first_half = (left + 1) / 2
    area = draws * (first_half + (1 + right) / 2)
    second = area > first_half
    area, begin, end = area - second * first_half, np.where(second, 1, left), np.where(second, right, 1)
    along = 2 * area / (begin + np.sqrt(np.maximum(begin**2 + 2 * (end - begin) * area, 0)))
    return np.asarray(low + (second + along) * width / 2)


def _edge_heights(structure: Structure) -> tuple[Array, Array]:
    """Below a group's first bin stands a copy of it, above its last an empty week, and in a gap an empty bin."""
    low, high = structure.age_start, structure.age_end
    width = high - low
    density = np.maximum(structure.share / width, 1e-100)
    follows = (structure.male[1:] == structure.male[:-1]) & (structure.location[1:] == structure.location[:-1])
    gap = low[1:] - high[:-1]
    touches = follows & (gap <= 0)

    def height(other_density: Array, other_width: Array) -> Array:
        return np.asarray((other_width + other_density / density * width) / (width + other_width))

    below = np.where(follows, density[:-1] * touches, density[1:]), np.where(follows & ~touches, gap, width[:-1])
    above = density[1:] * touches, np.where(touches, width[1:], np.where(follows, gap, _LAST_BIN))
    return (
        height(np.append(density[0], below[0]), np.append(width[0], below[1])),
        height(np.append(above[0], 0), np.append(above[1], _LAST_BIN)),
    )
