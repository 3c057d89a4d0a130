"""Choosing who has an event, given how many events each cell aims at.

An unsigned index spares a kernel the test for counting from the end, which would keep its loop from vectorising.
"""

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import day_between, luck

ONE_EACH = np.empty(0)
"""In place of sizes: every candidate counts as one event."""

_CERTAIN = 1e200
_FITTING_ROUNDS = 6


@kernel
def scale_to_aim(cells: Array, weights: Array, sizes: Array, aim: Array) -> tuple[Array, Array]:
    """For each cell, the factor that turns weights into chances that sum to its aim, and the sum reached.

    A chance stops at 1, and what it cannot take goes to the others in the cell.
    """
    scale = np.zeros(len(aim))
    while True:
        certain, uncertain, heaviest = _sum_by_cell(cells, weights, sizes, scale)
        settled = True
        for cell in range(len(aim)):
            if uncertain[cell] > 0:
                scale[cell] = min(max(scale[cell], (aim[cell] - certain[cell]) / uncertain[cell]), _CERTAIN)
                settled &= heaviest[cell] * scale[cell] <= 1
                certain[cell] = aim[cell]
        if settled:
            return scale, certain


@kernel
def _sum_by_cell(cells: Array, weights: Array, sizes: Array, scale: Array) -> tuple[Array, Array, Array]:
    """Neighbours mostly share a cell, and summing each such run in registers is several times faster."""
    certain, uncertain, heaviest = np.zeros(len(scale)), np.zeros(len(scale)), np.zeros(len(scale))
    i = 0
    while i < len(cells):
        cell, sure, unsure, most = cells[i], 0.0, 0.0, 0.0
        factor = scale[cell]
        while i < len(cells) and cells[i] == cell:
            size = sizes[i] if len(sizes) else 1.0
            if weights[i] * factor >= 1:
                sure += size
            else:
                unsure, most = unsure + weights[i] * size, max(most, weights[i])
            i += 1
        certain[cell] += sure
        uncertain[cell] += unsure
        heaviest[cell] = max(heaviest[cell], most)
    return certain, uncertain, heaviest


@kernel
def lucky(cells: Array, weights: Array, scale: Array, keys: Array, salt: np.uint64) -> Array:
    """The positions of those whose own draw falls below their chance."""
    drawn = np.empty(len(cells), np.bool_)
    for i in range(len(cells)):
        drawn[i] = luck(keys[i], salt) < weights[i] * scale[np.uint64(cells[i])]
    return positions(drawn)


@kernel
def positions(flags: Array) -> Array:
    """As `np.flatnonzero`, but without a branch, which chance would make unpredictable."""
    found, count = np.empty(len(flags) + 1, np.int64), np.uint64(0)
    for i in range(len(flags)):
        found[count] = i
        count += np.uint64(flags[i])
    return found[:count]


@kernel
def draws(keys: Array, salt: np.uint64) -> Array:
    """For each key, a uniform draw from [0, 1)."""
    drawn = np.empty(len(keys))
    for i in range(len(keys)):
        drawn[i] = luck(keys[i], salt)
    return drawn


@kernel
def days_between(keys: Array, salt: np.uint64, first: Array, end: Array) -> Array:
    """For each key, a uniform day from `first` up to, but not including, `end`."""
    days = np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        days[i] = day_between(keys[i], salt, first[i], end[i])
    return days


def order_by_key(values: Array, keys: Array) -> Array:
    """By value and then by key."""
    order = keys.argsort()
    return np.asarray(order[order_by(values[order].astype(np.int32, copy=False))])


@kernel
def sample(keys: Array, salt: np.uint64, share: float) -> Array:
    """The positions of a random share of the keys."""
    drawn = np.empty(len(keys), np.bool_)
    for i in range(len(keys)):
        drawn[i] = luck(keys[i], salt) < share
    return positions(drawn)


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
def columns_drawn(aim: Array, shares: Array, rows: Array, drawn: Array) -> tuple[Array, Array]:
    """A column for each draw, in proportion to its row's aim, or else its shares. Also each cell's chance."""
    chances, running = np.empty_like(aim), np.empty_like(aim)
    for row in range(len(aim)):
        weights, total = aim[row] if aim[row].any() else shares[row], 0.0
        for column in range(len(weights)):
            running[row, column] = total = total + weights[column]
        for column in range(len(weights)):
            chances[row, column] = weights[column] / (total or 1.0)
            running[row, column] /= total or 1.0
    columns = np.zeros(len(rows), np.int64)
    for i in range(len(rows)):
        while running[rows[i], columns[i]] <= drawn[i]:
            columns[i] += 1
    return columns, chances


def evenly_spread(rows: Array, drawn: Array) -> Array:
    """Draws in the same order as the given ones, but at even distances within each row."""
    order = np.lexsort((drawn, rows))
    spread = np.empty(len(rows))
    spread[order] = (_sum_before(np.ones(len(rows)), rows[order]) + 0.5) / np.bincount(rows)[rows[order]]
    return spread


def _sum_before(values: Array, sorted_groups: Array) -> Array:
    before = np.cumsum(values) - values
    return np.asarray(before - before[np.searchsorted(sorted_groups, sorted_groups)])


@kernel
def fitted_weights(leanings: Array, chances: Array, wanted: Array, most_tilt: float) -> Array:
    """Weights for the columns under which the rows' events, taken together, fall in the `wanted` proportions.

    A row is someone with a chance of an event, who leans more to some columns than to others. The method is iterative
    proportional fitting.
    """
    weights = np.ones(len(wanted))
    for _ in range(_FITTING_ROUNDS):
        made = np.zeros(len(wanted))
        for row in range(len(chances)):
            total = 1e-12
            for column in range(len(wanted)):
                total += leanings[row, column] * weights[column]
            for column in range(len(wanted)):
                made[column] += leanings[row, column] * weights[column] * (chances[row] / total)
        scale = made.sum() / max(wanted.sum(), 1e-12)
        for column in range(len(wanted)):
            if made[column] > 0:
                weights[column] = min(
                    max(weights[column] * scale * wanted[column] / made[column], 1 / most_tilt), most_tilt
                )
    return weights


@kernel_part
def column_drawn(leanings: Array, weights: Array, draw: float) -> tuple[int, float]:
    """A column in proportion to leaning times weight, and how far into that column the draw fell, from 0 to 1."""
    left, last = 0.0, 0
    for column in range(len(weights)):
        left += leanings[column] * weights[column] * draw
    for column in range(len(weights)):
        size = leanings[column] * weights[column]
        if left < size:
            return column, left / size
        left, last = left - size, column if size > 0 else last
    return last, 0.0
