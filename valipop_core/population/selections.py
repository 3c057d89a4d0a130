"""Some of a population's rows. Work on a batch of them stays in the processor's cache, and takes little memory."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.columns import Partnerships, People


class _Selection:
    """Each column is taken from the whole table when it is first used."""

    _whole: People | Partnerships
    rows: Array | slice

    def __init__(self, whole: People | Partnerships, rows: Array | slice) -> None:
        vars(self).update(_whole=whole, rows=rows if isinstance(rows, slice) else rows.astype(np.intp, copy=False))

    def __getattr__(self, name: str) -> Any:
        return vars(self).setdefault(name, getattr(self._whole, name)[self.rows])

    @classmethod
    def batches(cls, whole: People | Partnerships) -> Iterator[Self]:
        """All rows in turn. An empty table has one empty batch."""
        return (cls(whole, rows) for rows in in_batches(len(whole)))

    def ids_where(self, condition: Array) -> Array:
        """Rows of the whole table."""
        found = np.flatnonzero(condition)
        return np.asarray(found + self.rows.start if isinstance(self.rows, slice) else self.rows[found])


class SomePeople(_Selection, People):
    """NOBODY takes the last person's values, which the caller must set aside."""


class SomePartnerships(_Selection, Partnerships):
    """NOBODY takes the last partnership's values, which the caller must set aside."""
