"""The correction, which keeps a run closer to its inputs than chance alone would.

Each cell of an input table, such as second births at ages 25-29, has a balance: the events that its rate has called
for so far (due), less those that happened (made). A `Ledger` holds the balances of one file. In each step:

1. A process works out what is due in each cell, from the rate and the people at risk.
2. `choose` or `share_out` aims at that, plus the recovery factor times the balance, and draws who has the event.
3. The process tells the ledger what came of it: `record` for an event, and `miss` for one that proved impossible,
   such as a birth for which no father could be found. A later pass of the step then aims that much higher.
4. `end_step` moves due less made into the balance. A shortfall that is too large for chance means that the cell
   cannot be met, so it is written off and listed in unmet.csv.

So if 100 births are due and chance gives 93, the next step aims at 107 with a factor of 1, and at 100 with none.
"""

import math

import numpy as np

from valipop_core.inputs.tables import NO_CELL, Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.simulation.machinery.sampling import (
    ONE_EACH,
    columns_drawn,
    draws,
    evenly_spread,
    luckiest,
    lucky,
    scale_to_aim,
)

MAX_FACTOR = 1.0
"""A larger factor would overshoot: counts would swing more than by chance, and from 2 on without bound."""


class Ledger:
    """One file's cells, numbered row by row. A step may choose from them in several passes."""

    def __init__(self, table: Table, factor: float, binomial: bool) -> None:
        self.table = table
        self._factor, self._binomial = min(factor, MAX_FACTOR), binomial
        self.balance = np.zeros(table.values.size)
        self.previous_due = np.zeros(table.values.size)
        self.total_due = np.zeros(table.values.size)
        self.unmet = np.zeros(table.values.size)
        self._begin_step()

    def _begin_step(self) -> None:
        self._due, self._made, self._carried, self._share_left, self._postponed = np.zeros((5, len(self.balance)))
        self._share_left += 1

    def cell(self, rows: Array, columns: Array | int) -> Array:
        return rows * len(self.table.columns) + columns

    def tally(self, cells: Array, sizes: Array | None = None) -> Array:
        return np.bincount(cells, sizes, len(self.balance)).astype(float, copy=False)

    def choose(
        self, due: Array, cells: Array, weights: Array, keys: Array, salt: np.uint64, sizes: Array = ONE_EACH
    ) -> Array:
        """The positions of the candidates who have an event, likelier by weight. The caller records them."""
        aim, sizes = self._aim(due), np.asarray(sizes, float)
        scale, reached = scale_to_aim(cells, weights, sizes, aim)
        self._scale = scale
        if self._binomial:
            self._carried -= reached
            return lucky(cells, weights, scale, keys, salt)
        chosen = luckiest(cells, weights, sizes, scale, aim, keys, salt)
        self._carried -= self.tally(cells[chosen], sizes[chosen] if len(sizes) else None)
        return chosen

    def chances(self, cells: Array, weights: Array) -> Array:
        """The chances that some of the candidates had in the last call of `choose`."""
        return np.asarray(np.minimum(weights * self._scale[cells], 1))

    def share_out(self, rows: Array, keys: Array, salt: np.uint64) -> Array:
        """A column for each candidate, by the shares in their row. The caller records them."""
        shares = self.table.values
        count = np.bincount(rows, minlength=len(shares))[:, None]
        aim = self._aim((count * shares).ravel()).reshape(shares.shape)
        drawn = draws(keys, salt) if self._binomial else evenly_spread(rows, draws(keys, salt))
        columns, chances = columns_drawn(aim, shares, rows, drawn)
        self._carried -= (count * chances).ravel() if self._binomial else self.tally(self.cell(rows, columns))
        return columns

    def owed(self, due: Array) -> Array:
        """The events to make in each cell, for a process that does its own choosing and calls `record_unplanned`.

        A large balance is paid off by parts, so that no one step strays further from its due than chance would.
        """
        most = (np.sqrt(due) + 1) * (due > 0)
        self._due, self._carried = due, due + self.balance
        return np.asarray(due + np.clip(self.balance, -most, most))

    def take_over(self, earlier: "Ledger") -> None:
        """Inherit the balances of a table by age alone, whose rows may differ. Each row's is spread over its ages."""
        old, new = earlier.table.row_of_age, self.table.row_of_age
        by_age = (earlier.balance / np.maximum(earlier.tally(old[old != NO_CELL]), 1))[old] * (old != NO_CELL)
        self.balance = self.tally(np.maximum(new, 0), by_age * (self.table.by_age[:, 0] > 0))

    def _aim(self, due: Array) -> Array:
        books = self.balance, self.previous_due, self._due, self._carried, self._share_left
        return _aim(due, *books, float(self._factor), self._binomial)

    def record(self, cells: Array, sizes: Array | None = None) -> None:
        self._made += self.tally(cells, sizes)

    def record_unplanned(self, cells: Array, sizes: Array | None = None) -> None:
        """Events that happen without being chosen, so that fewer are left to choose."""
        self.record(cells, sizes)
        self._carried -= self.tally(cells, sizes)

    def miss(self, cells: Array, sizes: Array | None = None) -> None:
        """Events that were chosen but cannot happen."""
        self._carried += self.tally(cells, sizes)

    def postpone(self, cells: Array, sizes: Array | None = None) -> None:
        """As `miss`, for events that others could have had. With no correction, the next step tries them again."""
        self.miss(cells, sizes)
        if self._binomial and not self._factor:
            self._postponed += self.tally(cells, sizes)

    def restate_due(self, due: Array) -> None:
        """Replace an estimate of the step's due by the true figure."""
        self._due = due

    def end_step(self) -> None:
        again = np.minimum(self._postponed, self._carried).clip(0, self._due) if self._postponed.any() else 0
        self._carried -= again
        _settle(self.balance, self._due, self._made, self._carried, self.unmet, float(self._factor), self._binomial)
        self.total_due += self._due
        self.previous_due = self._due
        self._begin_step()
        self._carried += again


@kernel
def _aim(
    due: Array, balance: Array, previous_due: Array, step_due: Array, carried: Array, share_left: Array,
    factor: float, binomial: bool,
) -> Array:  # fmt: skip
    aim = np.zeros(len(due))
    for cell in range(len(due)):
        if due[cell] > 0:
            # Each pass takes a part of the correction in proportion to its size, so none is favoured.
            share = min(share_left[cell], due[cell] / max(previous_due[cell], 1e-9))
            gain = _gain(max(previous_due[cell], due[cell]), factor, binomial)
            share_left[cell] -= share
            step_due[cell] += due[cell]
            carried[cell] += due[cell] + share * gain * balance[cell]
            aim[cell] = max(carried[cell], 0)
    return aim


@kernel_part
def _gain(due: float, factor: float, binomial: bool) -> float:
    """A cell with few events corrects slowly.

    It cannot aim below zero, so at full speed it would make up a shortfall at once but pay off a
    surplus late, and rare events would come out too common.
    """
    return min(factor, due / (2 * math.sqrt(due) + 2)) if binomial else factor or 1.0


@kernel
def _settle(
    balance: Array, due: Array, made: Array, carried: Array, unmet: Array, factor: float, binomial: bool
) -> None:
    for cell in range(len(balance)):
        owed = balance[cell] + due[cell] - made[cell]
        # Of what could not be made, keep no more than chance might have left, or it would return as a burst.
        # Without correction keep only what rounding left, or a cell under a half would never have an event.
        limit = 2 * math.sqrt(due[cell]) + 4 if factor else 0.0 if binomial else 1.0
        excess = owed - min(max(owed, -limit), limit)
        written_off = min(max(excess, min(carried[cell], 0)), max(carried[cell], 0))
        balance[cell] = owed - (written_off if factor else excess)
        unmet[cell] += written_off
