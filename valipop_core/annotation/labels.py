"""Labels drawn from input tables. They stay integer codes until they are written out."""

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array

NO_LABEL = -1


class Vocabulary:
    """One set of codes for the labels of several tables."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}

    def codes(self, labels: list[str]) -> Array:
        return np.array([self._codes.setdefault(label, len(self._codes)) if label else NO_LABEL for label in labels])

    def labels(self) -> list[str]:
        return list(self._codes)

    def draw(self, labels: list[str], shares: Array, draws: Array) -> Array:
        """A code for each draw. A blank label, or a row of zeros, gives NO_LABEL."""
        if not shares.any():
            return np.full(len(draws), NO_LABEL)
        running = shares.cumsum()
        return np.asarray(self.codes(labels)[np.searchsorted(running / running[-1], draws, side="right")])

    def column(self, codes: Array) -> pa.Array:
        indices = pa.array(codes.astype(np.int32), mask=codes == NO_LABEL)
        return pa.DictionaryArray.from_arrays(indices, pa.array(self.labels(), pa.string()))
