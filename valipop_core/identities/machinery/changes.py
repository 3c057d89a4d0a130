"""Changes of occupation are logged by cohort and age, and read in order of person."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.counting_sort import Places
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.spells import spell_table

_BATCH_PEOPLE = 200_000


class CareerLog:
    """It keeps ages and not days, and the smallest codes that will do, to spare memory."""

    def __init__(self, births: Array, labels: Vocabulary) -> None:
        self._births, self._labels, self._none = births, labels, len(labels.labels())
        self._code = np.min_scalar_type(self._none)
        self._batches: list[tuple[Array, Array, Array]] = []

    def add(self, person: Array, age: Array, title: Array) -> None:
        self._batches.append((person.astype(np.int32), age.astype(np.uint8), title.astype(self._code)))

    def by_person(self) -> Iterator[pa.Table]:
        """It empties the log."""
        rows = Places((batch[0] for batch in self._batches), len(self._births))
        ages, titles = np.empty(len(rows), np.uint8), np.empty(len(rows), self._code)
        while self._batches:
            person, age, title = self._batches.pop()
            at = rows.take(person)
            ages[at], titles[at] = age, title
        for some in in_batches(len(self._births), _BATCH_PEOPLE):
            starts = rows.starts[some.start : some.stop + 1]
            person = np.repeat(np.arange(some.start, some.stop, dtype=np.int32), np.diff(starts))
            age, title = (column[starts[0] : starts[-1]].astype(np.int32) for column in (ages, titles))
            title[title == self._none] = NO_LABEL
            yield spell_table(person, birthday(self._births[person], age), occupation=self._labels.column(title))
