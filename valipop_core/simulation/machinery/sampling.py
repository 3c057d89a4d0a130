"""Choosing who has an event, given how many events each cell aims at.

An unsigned index spares a kernel the test for counting from the end, which would keep its loop from vectorising.
"""

import math
from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix

ONE_EACH = np.empty(0)
"""In place of sizes: every candidate counts as one event."""
ALL_LISTED = np.empty(0)
"""In place of totals: no candidate is left off the list."""

_CERTAIN = 1e200
_FITTING_ROUNDS = 6


class Shortlist(NamedTuple):
    """Candidates for an event. It may leave out any whose draw is above their weight times their cell's `reach`."""

    cells: Array
    weights: Array
    keys: Array
    sizes: Array
    totals: Array
    """For each cell, the sum of weight times size over all its candidates, whether listed or not."""


@kernel_part
def reach(aim: float, total: float, heaviest: float, binomial: bool) -> float:
    """No chance in the cell is more than the weight times this. Where some may be certain, all must be listed."""
    scale = aim / max(total, 1 / _CERTAIN) * (1 + 1e-9)
    return _CERTAIN if heaviest * scale >= 1 else scale * (1.0 if binomial else _margin(aim))


@kernel_part
def _margin(aim: float) -> float:
    """`luckiest` sorts only a few times the aim. The margin is wide enough that chance does not exhaust it."""
    return 2 + 40 / (aim + 1e-9)


@kernel
def lucky(
    cells: Array, weights: Array, keys: Array, sizes: Array, totals: Array, aim: Array, binomial: bool, salt: np.uint64
) -> tuple[Array, Array, Array]:
    """The positions of those whose own draw falls below their chance, or for `luckiest` within its margin.

    Also, for each cell, the factor that turns weights into chances that sum to its aim, and the sum reached. A chance
    stops at 1, and what it cannot take goes to the others in the cell.
    """
    scale, settled = np.zeros(len(aim)), False
    certain, uncertain, heaviest = np.zeros(len(aim)), np.zeros(len(aim)), np.zeros(len(aim))
    while not settled:
        _sum_by_cell(cells, weights, sizes, scale, certain, uncertain, heaviest)
        settled = True
        for cell in range(len(aim)):
            rest = totals[cell] if len(totals) and not certain[cell] else uncertain[cell]
            if rest > 0:
                scale[cell] = min(max(scale[cell], (aim[cell] - certain[cell]) / rest), _CERTAIN)
                settled &= heaviest[cell] * scale[cell] <= 1
                certain[cell] = aim[cell]
    found, count = np.empty(len(keys), np.int64), np.uint64(0)
    for i in range(len(keys)):
        own, found[count] = np.uint64(cells[i]), i
        count += np.uint64(luck(keys[i], salt) < weights[i] * scale[own] * (1.0 if binomial else _margin(aim[own])))
    return found[:count], scale, certain


@kernel_part
def _sum_by_cell(
    cells: Array, weights: Array, sizes: Array, scale: Array, certain: Array, uncertain: Array, heaviest: Array
) -> None:
    for i in range(len(scale)):
        certain[i] = uncertain[i] = heaviest[i] = 0.0
    for i in range(len(cells)):
        cell, size = np.uint64(cells[i]), sizes[i] if len(sizes) else 1.0
        if weights[i] * scale[cell] >= 1:
            certain[cell] += size
        else:
            uncertain[cell] += weights[i] * size
            heaviest[cell] = max(heaviest[cell], weights[i])


def sample(keys: Array, salt: np.uint64, share: float) -> Array:
    """The positions of a random share of the keys."""
    return np.flatnonzero(_drawn(keys, salt, share))


@kernel
def sample_by_age(keys: Array, ages: Array, salt: np.uint64, shares: Array) -> tuple[Array, Array]:
    """As `sample`, with a share for each age. Also gives the draws, each of which is below its share."""
    found, drawn, count = np.empty(len(keys), np.int64), np.empty(len(keys), np.float64), np.uint64(0)
    for i in range(len(keys)):
        found[count], drawn[count] = i, luck(keys[i], salt)
        count += np.uint64(drawn[count] < shares[np.uint64(ages[i])])
    return found[:count], drawn[:count]


@kernel
def _drawn(keys: Array, salt: np.uint64, share: float) -> Array:
    drawn = np.empty(len(keys), np.bool_)
    flag_lucky(drawn, keys, salt, share)
    return drawn


@kernel_part
def flag_lucky(flags: Array, keys: Array, salt: np.uint64, share: float) -> None:
    """Whether each key's `luck` is below the share. The test is in whole numbers, which is twice as fast."""
    limit = math.ceil(min(share, 1.0) * 2.0**53)
    for i in range(len(keys)):
        flags[i] = np.int64(mix(keys[i], salt) >> np.uint64(11)) < limit


def luckiest(shortlist: Shortlist, aim: Array, salt: np.uint64) -> tuple[Array, Array]:
    """As many as each cell aims at, rounded, by Pareto order sampling (Rosén, 1997). Also each cell's factor."""
    cells, weights, keys, sizes, _ = shortlist
    near, scale, _ = lucky(*shortlist, aim, False, salt)
    draw, chance = luck(keys[near], salt), np.minimum(weights[near] * scale[cells[near]], 1)
    near = near[np.lexsort((draw / (1 - draw) * (1 - chance) / chance, cells[near]))]
    size = sizes[near] if len(sizes) else np.ones(len(near))
    return np.sort(near[_sum_before(size, cells[near]) + size / 2 <= aim[cells[near]]]), scale


@kernel
def columns_drawn(aim: Array, shares: Array, counts: Array, rows: Array, drawn: Array) -> tuple[Array, Array]:
    """A column for each draw, in proportion to its row's aim, or else its shares. Also each cell's expected count.

    `counts` are the draws in each row.
    """
    expected, running, width = np.zeros(len(aim)), np.zeros(len(aim)), shares.shape[1]
    for row in range(len(shares)):
        if counts[row]:
            first, total = row * width, 0.0
            weights = aim[first : first + width] if total_of(aim[first : first + width]) else shares[row]
            for column in range(width):
                running[first + column] = total = total + weights[column]
            for column in range(width):
                expected[first + column] = counts[row] * (weights[column] / (total or 1.0))
                running[first + column] /= total or 1.0
    columns = np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        column = 0
        while running[rows[i] * width + column] <= drawn[i]:
            column += 1
        columns[i] = column
    return columns, expected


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
            if not chances[row]:
                continue
            total = 1e-12
            for column in range(len(wanted)):
                total += leanings[row, column] * weights[column]
            for column in range(len(wanted)):
                made[column] += leanings[row, column] * weights[column] * (chances[row] / total)
        scale = total_of(made) / max(total_of(wanted), 1e-12)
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


@kernel_part
def total_of(values: Array) -> float:
    """As `values.sum()`, which is slower to compile."""
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total
