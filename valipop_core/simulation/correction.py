"""The balance that each input cell keeps: events due less events made."""

import numpy as np

from valipop_core.foundation.arrays import Array
from valipop_core.foundation.randomness import luck
from valipop_core.inputs.tables import Table
from valipop_core.simulation.sampling import ONE_EACH, columns_drawn, evenly_spread, luckiest, lucky, scale_to_aim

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
        self._due, self._made = np.zeros_like(self.balance), np.zeros_like(self.balance)
        self._carried = np.zeros_like(self.balance)
        self._share_left = np.ones_like(self.balance)

    def cell(self, rows: Array, columns: Array | int) -> Array:
        return rows * len(self.table.columns) + columns

    def tally(self, cells: Array, sizes: Array | None = None) -> Array:
        return np.bincount(cells, sizes, len(self.balance)).astype(float)

    def choose(
        self, due: Array, cells: Array, weights: Array, keys: Array, salt: np.uint64, sizes: Array = ONE_EACH
    ) -> Array:
        """The positions of the candidates who have an event, likelier by weight. The caller records them."""
        aim, sizes = self._aim(due), np.asarray(sizes, float)
        scale, reached = scale_to_aim(cells, weights, sizes, aim)
        if self._binomial:
            self._carried -= reached
            return lucky(cells, weights, scale, keys, salt)
        chosen = luckiest(cells, weights, sizes, scale, aim, keys, salt)
        self._carried -= self.tally(cells[chosen], sizes[chosen] if len(sizes) else None)
        return chosen

    def share_out(self, rows: Array, keys: Array, salt: np.uint64) -> Array:
        """A column for each candidate, by the shares in their row. The caller records them."""
        shares = self.table.values
        count = np.bincount(rows, minlength=len(shares))[:, None]
        aim = self._aim((count * shares).ravel()).reshape(shares.shape)
        aim = np.where(aim.any(axis=1, keepdims=True), aim, shares)
        running = aim.cumsum(axis=1)
        total = np.where(running[:, -1:] > 0, running[:, -1:], 1)
        draws = luck(keys, salt) if self._binomial else evenly_spread(rows, luck(keys, salt))
        columns = columns_drawn(running / total, rows, draws)
        self._carried -= (count * aim / total).ravel() if self._binomial else self.tally(self.cell(rows, columns))
        return columns

    def _aim(self, due: Array) -> Array:
        # Each pass takes a part of the correction in proportion to its size, so none is favoured.
        share = np.minimum(self._share_left, due / np.maximum(self.previous_due, 1e-9))
        self._share_left -= share
        self._due += due
        self._carried += due + share * self._gain(np.maximum(self.previous_due, due)) * self.balance
        return np.where(due > 0, np.maximum(self._carried, 0), 0)

    def _gain(self, due: Array) -> Array | float:
        """A cell with few events corrects slowly.

        It cannot aim below zero, so at full speed it would make up a shortfall at once but pay off a
        surplus late, and rare events would come out too common.
        """
        if self._binomial:
            return np.minimum(self._factor, due / (2 * np.sqrt(due) + 2))
        return self._factor or 1

    def record(self, cells: Array, sizes: Array | None = None) -> None:
        self._made += self.tally(cells, sizes)

    def record_unplanned(self, cells: Array, sizes: Array | None = None) -> None:
        """Events that happen without being chosen, so that fewer are left to choose."""
        self.record(cells, sizes)
        self._carried -= self.tally(cells, sizes)

    def miss(self, cells: Array, sizes: Array | None = None) -> None:
        """Events that were chosen but cannot happen."""
        self._carried += self.tally(cells, sizes)

    def restate_due(self, due: Array) -> None:
        """Replace an estimate of the step's due by the true figure."""
        self._due = due

    def end_step(self) -> None:
        balance = self.balance + self._due - self._made
        # Of what could not be made, keep no more than chance might have left, or it would return as a burst.
        # Without correction keep only what rounding left, or a cell under a half would never have an event.
        limit = 2 * np.sqrt(self._due) + 4 if self._factor else 0 if self._binomial else 1
        excess = balance - np.clip(balance, -limit, limit)
        unmet = np.clip(excess, np.minimum(self._carried, 0), np.maximum(self._carried, 0))
        self.balance = balance - unmet if self._factor else balance - excess
        self.unmet += unmet
        self.total_due += self._due
        self.previous_due = self._due
        self._begin_step()
