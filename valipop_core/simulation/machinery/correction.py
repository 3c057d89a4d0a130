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
from valipop_core.numerics.randomness import luck
from valipop_core.simulation.machinery.sampling import (
    ALL_LISTED,
    ONE_EACH,
    Shortlist,
    columns_drawn,
    evenly_spread,
    luckiest,
    lucky,
)

MAX_FACTOR = 1.0
"""A larger factor would overshoot: counts would swing more than by chance, and from 2 on without bound."""

_OVER_THE_RUN = ("balance", "previous_due", "total_due", "unmet")
_WITHIN_A_STEP = ("due", "made", "carried", "share_left", "postponed")
_CELL = np.dtype([(name, float) for name in (*_OVER_THE_RUN, *_WITHIN_A_STEP)], align=True)


class Ledger:
    """One file's cells, numbered row by row. A step may choose from them in several passes."""

    def __init__(self, table: Table, factor: float, binomial: bool) -> None:
        self.table = table
        self._factor, self.binomial = float(min(factor, MAX_FACTOR)), binomial
        self._cells = np.zeros(table.values.size, _CELL)
        self._cells["share_left"] = 1
        self.scale = np.zeros(table.values.size)
        """For each cell, what turned weights into chances in the latest choice."""
        self.balance, self.total_due, self.unmet = (self._cells[name] for name in ("balance", "total_due", "unmet"))
        self._due, self._made, self._carried = (self._cells[name] for name in ("due", "made", "carried"))

    def cell(self, rows: Array, columns: Array | int) -> Array:
        return rows * len(self.table.columns) + columns

    def tally(self, cells: Array, sizes: Array | None = None) -> Array:
        return np.bincount(cells, sizes, len(self.balance)).astype(float, copy=False)

    def choose(
        self, due: Array, cells: Array, weights: Array, keys: Array, salt: np.uint64, sizes: Array = ONE_EACH
    ) -> Array:
        """The positions of the candidates who have an event, likelier by weight. The caller records them."""
        everyone = Shortlist(cells, weights, keys, np.asarray(sizes, float), ALL_LISTED)
        return self.choose_from(everyone, self.aim(due), salt)

    def aim(self, due: Array) -> Array:
        """Books what is due, and gives the events to aim at in each cell. `choose_from` must follow."""
        return _aim(self._cells, due, self._factor, self.binomial)

    def choose_from(self, shortlist: Shortlist, aim: Array, salt: np.uint64) -> Array:
        """As `choose`, for a process that saves time by listing only those of its candidates who might be chosen."""
        if self.binomial:
            chosen, self.scale, reached = lucky(*shortlist, aim, True, salt)
        else:
            chosen, self.scale = luckiest(shortlist, aim, salt)
            reached = self.tally(shortlist.cells[chosen], shortlist.sizes[chosen] if len(shortlist.sizes) else None)
        self._carried -= reached
        return chosen

    def share_out(self, rows: Array, keys: Array, salt: np.uint64) -> Array:
        """A column for each candidate, by the shares in their row. The caller records them."""
        shares = self.table.values
        counts = np.bincount(rows, minlength=len(shares))
        drawn = luck(keys, salt) if self.binomial else evenly_spread(rows, luck(keys, salt))
        columns, expected = columns_drawn(self.aim((counts[:, None] * shares).ravel()), shares, counts, rows, drawn)
        self._carried -= expected if self.binomial else self.tally(self.cell(rows, columns))
        return columns

    def owed(self, due: Array) -> Array:
        """The events to make in each cell, for a process that does its own choosing and calls `record_unplanned`.

        A large balance is paid off by parts, so that no one step strays further from its due than chance would.
        """
        most = (np.sqrt(due) + 1) * (due > 0)
        self._due[:], self._carried[:] = due, due + self.balance
        return np.asarray(due + np.clip(self.balance, -most, most))

    def take_over(self, earlier: "Ledger") -> None:
        """Inherit the balances of a table by age alone, whose rows may differ. Each row's is spread over its ages."""
        old, new = earlier.table.row_of_age, self.table.row_of_age
        by_age = (earlier.balance / np.maximum(earlier.tally(old[old != NO_CELL]), 1))[old] * (old != NO_CELL)
        self.balance[:] = self.tally(np.maximum(new, 0), by_age * (self.table.by_age[:, 0] > 0))

    def record(self, cells: Array, sizes: Array | None = None) -> None:
        self._made += np.bincount(cells, sizes, len(self._made))

    def record_unplanned(self, cells: Array, sizes: Array | None = None) -> None:
        """Events that happen without being chosen, so that fewer are left to choose."""
        made = self.tally(cells, sizes)
        self._made += made
        self._carried -= made

    def miss(self, cells: Array, sizes: Array | None = None) -> None:
        """Events that were chosen but cannot happen."""
        self._carried += self.tally(cells, sizes)

    def postpone(self, cells: Array, sizes: Array | None = None) -> None:
        """As `miss`, for events that others could have had. With no correction, the next step tries them again."""
        self.miss(cells, sizes)
        if self.binomial and not self._factor:
            self._cells["postponed"] += self.tally(cells, sizes)

    def restate_due(self, due: Array) -> None:
        """Replace an estimate of the step's due by the true figure."""
        self._due[:] = due

    def end_step(self) -> None:
        _settle(self._cells, self._factor, self.binomial)


@kernel
def _aim(cells: Array, due: Array, factor: float, binomial: bool) -> Array:
    aim = np.zeros(len(due))
    for i in range(len(due)):
        if due[i] > 0:
            cell = cells[i]
            # Each pass takes a part of the correction in proportion to its size, so none is favoured.
            share = min(cell.share_left, due[i] / max(cell.previous_due, 1e-9))
            gain = _gain(max(cell.previous_due, due[i]), factor, binomial)
            cell.share_left -= share
            cell.due += due[i]
            cell.carried += due[i] + share * gain * cell.balance
            aim[i] = max(cell.carried, 0.0)
    return aim


@kernel_part
def _gain(due: float, factor: float, binomial: bool) -> float:
    """A cell with few events corrects slowly.

    It cannot aim below zero, so at full speed it would make up a shortfall at once but pay off a
    surplus late, and rare events would come out too common.
    """
    return min(factor, due / (2 * math.sqrt(due) + 2)) if binomial else factor or 1.0


@kernel
def _settle(cells: Array, factor: float, binomial: bool) -> None:
    for i in range(len(cells)):
        cell = cells[i]
        again = min(max(min(cell.postponed, cell.carried), 0.0), cell.due)
        owed, carried = cell.balance + cell.due - cell.made, cell.carried - again
        # Of what could not be made, keep no more than chance might have left, or it would return as a burst.
        # Without correction keep only what rounding left, or a cell under a half would never have an event.
        limit = 2 * math.sqrt(cell.due) + 4 if factor else 0.0 if binomial else 1.0
        excess = owed - min(max(owed, -limit), limit)
        written_off = min(max(excess, min(carried, 0.0)), max(carried, 0.0))
        cell.balance = owed - (written_off if factor else excess)
        cell.unmet += written_off
        cell.total_due += cell.due
        cell.previous_due, cell.carried, cell.share_left = cell.due, again, 1.0
        cell.due = cell.made = cell.postponed = 0.0
