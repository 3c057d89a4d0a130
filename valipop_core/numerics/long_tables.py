"""Tables that are too long to hold whole."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import pyarrow as pa


class Batched(NamedTuple):
    """A table that is made as it is read, and so can be read once. Each batch has an array for each heading."""

    headings: Sequence[str]
    batches: Iterable[Sequence[pa.Array]]


class Columns(Protocol):
    """An Arrow table, or a stored one whose columns are read one at a time."""

    @property
    def column_names(self) -> list[str]: ...

    @property
    def num_rows(self) -> int: ...

    def column(self, name: str) -> pa.ChunkedArray: ...


def pieces_of(table: Columns, name: str) -> Iterator[pa.Array]:
    """A column, piece by piece. A stored one is then never held whole."""
    return iter(table.pieces(name) if hasattr(table, "pieces") else table.column(name).chunks)
