"""Words, numbers and dates as records write them. Whatever is unknown is null."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import calendar_parts
from valipop_core.numerics.nulls import is_known, nullable

MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE"),
    *("JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)


def words(choices: Iterable[str], index: Array, missing: Array | None = None) -> pa.Array:
    """For each index, that one of the choices."""
    codes = index.astype(np.int32)
    known = pa.array(codes) if missing is None else nullable(codes, ~missing)
    return pa.DictionaryArray.from_arrays(known, pa.array(choices, pa.string()), safe=False)


def word_if(word: str, condition: Array) -> pa.Array:
    """The word where the condition holds, and null elsewhere."""
    return words((word,), np.zeros(len(condition), np.int8), ~condition)


def reworded(labels: pa.Array, change: Callable[[str], str]) -> pa.Array:
    """Each distinct label is changed once."""
    changed = pa.array(map(change, labels.dictionary.to_pylist()), pa.string())
    return pa.DictionaryArray.from_arrays(labels.indices, changed)


def text(values: pa.Array | str) -> pa.Array | str:
    return values if isinstance(values, str) else values.cast(pa.string())


def joined(*parts: pa.Array | str, separator: str = "") -> pa.Array:
    """Null wherever any part is."""
    return pc.binary_join_element_wise(*map(text, parts), separator)


def known_parts(*parts: pa.Array | str) -> pa.Array:
    """Joined without those that are null."""
    return pc.binary_join_element_wise(*map(text, parts), "", null_handling="replace")


def spaced(first: pa.Array, second: pa.Array) -> pa.Array:
    """Joined by a space, or whichever of the two is known."""
    return pc.coalesce(joined(first, second, separator=" "), text(first), text(second))


def first_and_middle_names(forenames: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The first word, and the rest or null."""
    words = pc.split_pattern(forenames.cast(pa.string()).fill_null(""), " ", max_splits=1)
    edges, missing = words.offsets.to_numpy(), forenames.is_null().to_numpy(zero_copy_only=False)
    middle = words.values.take(pa.array(edges[1:] - 1, mask=np.diff(edges) < 2))
    return words.values.take(pa.array(edges[:-1], mask=missing)), middle


def forenames_and_surname(names: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The last word of a full name is taken for the surname."""
    words = pc.split_pattern(names.fill_null(""), " ", max_splits=1, reverse=True)
    edges, missing = words.offsets.to_numpy(), names.is_null().to_numpy(zero_copy_only=False)
    forenames = words.values.take(pa.array(edges[:-1], mask=np.diff(edges) < 2))
    return forenames, words.values.take(pa.array(edges[1:] - 1, mask=missing))


def with_cells(column: pa.Array, rows: Array, cells: pa.Array) -> pa.Array:
    """The column with these cells in these rows. As a dictionary, it needs no copy of the other rows."""
    is_dictionary = pa.types.is_dictionary(column.type)
    labels = text(column.dictionary if is_dictionary else column)
    index = column.indices.fill_null(-1).to_numpy() if is_dictionary else np.arange(len(column))
    index = np.where(is_known(column), index.astype(np.int32), -1)
    index[rows] = len(labels) + np.arange(len(rows))
    return pa.DictionaryArray.from_arrays(nullable(index, index >= 0), pa.concat_arrays([labels, cells]), safe=False)


def listed(values: pa.Array, counts: Array, separator: str = "") -> pa.Array:
    """Each row takes the next `count` values. A null keeps its place."""
    offsets = pa.array(np.append(0, counts.cumsum()).astype(np.int32))
    return pc.binary_join(pa.ListArray.from_arrays(offsets, values.cast(pa.string()).fill_null("")), separator)


def padded(numbers: pa.Array, width: int) -> pa.Array:
    """With leading zeros."""
    return pc.ascii_lpad(text(numbers), width, "0")


@dataclass(frozen=True)
class When:
    """A column of dates, and the ways in which records write them."""

    days: Array

    @property
    def known(self) -> Array:
        return np.asarray(self.days != NEVER)

    @cached_property
    def _numbers(self) -> tuple[Array, Array, Array]:
        return calendar_parts(self.days)

    @cached_property
    def _parts(self) -> list[pa.Array]:
        return [nullable(part, self.known) for part in self._numbers]

    @property
    def year(self) -> pa.Array:
        return self._parts[0]

    @property
    def month_name(self) -> pa.Array:
        return words(MONTHS, self._numbers[1] - 1, ~self.known)

    @property
    def day(self) -> pa.Array:
        return self._parts[2]

    @property
    def iso(self) -> pa.Array:
        return nullable(self.days.astype(np.int32), self.known).cast(pa.date32())

    @property
    def dotted(self) -> pa.Array:
        return joined(self.day, self.month_name, self.year, separator=".")

    def in_figures(self, separator: str = "") -> pa.Array:
        return joined(padded(self.day, 2), padded(self._parts[1], 2), padded(self.year, 4), separator=separator)

    @property
    def eve(self) -> "When":
        return When(self.days - self.known)

    def only_if(self, condition: Array) -> "When":
        return When(np.where(condition, self.days, NEVER))
