"""Labels drawn from input tables. They stay integer codes until they are written out."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa

from valipop_core.inputs.periods import Schedule
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import LONG_AGO, NEVER, Array
from valipop_core.numerics.ordering import in_batches

NO_LABEL = -1

_DRAW_BITS = 53
"""`luck` gives a whole number of this many bits, as a fraction."""


class Lottery:
    """Draws from the rows of a table. Its shares lie end to end on one line of whole numbers, row after row."""

    def __init__(self, codes: Array, shares: Array) -> None:
        running = np.column_stack([shares, ~shares.any(axis=1)]).cumsum(axis=1)
        ends = np.ceil(running / running[:, -1:] * 2.0**_DRAW_BITS).astype(np.int64)
        self._ends = (ends + (np.arange(len(shares))[:, None] << _DRAW_BITS)).ravel()
        self._codes = np.tile(np.append(codes, NO_LABEL).astype(np.int32), len(shares))

    def draw(self, draws: Array, rows: Array | int = 0) -> Array:
        """A code for each draw. A blank label, or a row of zeros, gives NO_LABEL."""
        points = (draws * 2.0**_DRAW_BITS).astype(np.int64) + (np.asarray(rows, np.int64) << _DRAW_BITS)
        return np.asarray(self._codes[self._ends.searchsorted(points, side="right")])


class Vocabulary:
    """One set of codes for the labels of several tables."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}

    def codes(self, labels: list[str]) -> Array:
        return np.array([self._codes.setdefault(label, len(self._codes)) if label else NO_LABEL for label in labels])

    def labels(self) -> list[str]:
        return list(self._codes)

    def lottery(self, labels: list[str], shares: Array) -> Lottery:
        """`shares` has a column for each label."""
        return Lottery(self.codes(labels) if shares.any() else np.full(len(labels), NO_LABEL), shares)

    def column(self, codes: Array) -> pa.Array:
        indices = pa.array(codes.astype(np.int32, copy=False), mask=codes == NO_LABEL)
        return pa.DictionaryArray.from_arrays(indices, pa.array(self.labels(), pa.string()))


def served(schedule: Schedule | None, members: Array, days: Array) -> Iterator[tuple[Table, Iterator[Array]]]:
    """Each table, with the ids of the members whose days it serves, a batch at a time."""
    if schedule is None:
        return
    edges = [LONG_AGO, *schedule.starts[1:].tolist(), NEVER]
    for table, (first, end) in zip(schedule.tables, pairwise(edges), strict=True):
        yield table, _ids_between(members, days, first, end)


def _ids_between(members: Array, days: Array, first: int, end: int) -> Iterator[Array]:
    for some in in_batches(len(days)):
        if len(found := np.flatnonzero(members[some] & (days[some] >= first) & (days[some] < end))):
            yield some.start + found
