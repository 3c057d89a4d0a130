"""Choosing who has an event, given how many events each cell aims at."""

import numpy as np

from valipop_core.foundation.arrays import Array
from valipop_core.foundation.kernels import kernel
from valipop_core.foundation.randomness import luck

ONE_EACH = np.empty(0)
"""In place of sizes: every candidate counts as one event."""

_CERTAIN = 1e200


@kernel
def scale_to_aim(cells: Array, weights: Array, sizes: Array, aim: Array) -> tuple[Array, Array]:
    """For each cell, the factor that turns weights into chances that sum to its aim, and the sum reached.

    A chance stops at 1, and what it cannot take goes to the others in the cell.
    """
    scale = np.zeros(len(aim))
    while True:
        certain, uncertain, heaviest = np.zeros(len(aim)), np.zeros(len(aim)), np.zeros(len(aim))
        for i in range(len(cells)):
            if weights[i] > 0:
                cell, size = cells[i], sizes[i] if len(sizes) else 1.0
                if weights[i] * scale[cell] >= 1:
                    certain[cell] += size
                else:
                    uncertain[cell] += weights[i] * size
                    heaviest[cell] = max(heaviest[cell], weights[i])
        settled = True
        for cell in range(len(aim)):
            if uncertain[cell] > 0:
                scale[cell] = min(max(scale[cell], (aim[cell] - certain[cell]) / uncertain[cell]), _CERTAIN)
                settled &= heaviest[cell] * scale[cell] <= 1
                certain[cell] = aim[cell]
        if settled:
            return scale, certain


@kernel
def lucky(cells: Array, weights: Array, scale: Array, keys: Array, salt: np.uint64) -> Array:
    """The positions of those whose own draw falls below their chance."""
    chosen, count = np.empty(len(cells), np.int64), 0
    for i in range(len(cells)):
        if weights[i] > 0 and luck(keys[i], salt) < weights[i] * scale[cells[i]]:
            chosen[count] = i
            count += 1
    return chosen[:count].copy()


@kernel
def sample(keys: Array, salt: np.uint64, share: float) -> Array:
    """The positions of a random share of the keys."""
    drawn = np.empty(len(keys), np.bool_)
    for i in range(len(keys)):
        drawn[i] = luck(keys[i], salt) < share
    return np.flatnonzero(drawn)


def luckiest(
    cells: Array, weights: Array, sizes: Array, scale: Array, aim: Array, keys: Array, salt: np.uint64
) -> Array:
    """As many as each cell aims at, rounded, by Pareto order sampling (Rosén, 1997)."""
    # Only a few times the aim need sorting; the margin is wide enough that chance does not exhaust it.
    near = lucky(cells, weights, scale * (2 + 40 / np.maximum(aim, 1e-9)), keys, salt)
    draw, chance = luck(keys[near], salt), np.minimum(weights[near] * scale[cells[near]], 1)
    near = near[np.lexsort((draw / (1 - draw) * (1 - chance) / chance, cells[near]))]
    size = sizes[near] if len(sizes) else np.ones(len(near))
    return np.sort(near[_sum_before(size, cells[near]) + size / 2 <= aim[cells[near]]])


@kernel
def columns_drawn(running_shares: Array, rows: Array, draws: Array) -> Array:
    columns = np.zeros(len(rows), np.int64)
    for i in range(len(rows)):
        while running_shares[rows[i], columns[i]] <= draws[i]:
            columns[i] += 1
    return columns


def evenly_spread(rows: Array, draws: Array) -> Array:
    """Draws in the same order as the given ones, but at even distances within each row."""
    order = np.lexsort((draws, rows))
    spread = np.empty(len(rows))
    spread[order] = (_sum_before(np.ones(len(rows)), rows[order]) + 0.5) / np.bincount(rows)[rows[order]]
    return spread


def _sum_before(values: Array, sorted_groups: Array) -> Array:
    before = np.cumsum(values) - values
    return np.asarray(before - before[np.searchsorted(sorted_groups, sorted_groups)])
