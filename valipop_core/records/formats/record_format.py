"""What a record format is: for each kind of record, a table of columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pyarrow as pa

from valipop_core.records.kinds import Kind
from valipop_core.records.subjects import Couple, Person, Subjects

Subject = TypeVar("Subject", bound=Subjects)


@dataclass(frozen=True)
class Column(Generic[Subject]):
    """One column of a record: its heading, what kind of thing it holds, and how to get its values."""

    heading: str
    kind: Kind
    value: Callable[[Subject], pa.Array]
    blind_value: Callable[[Subject], pa.Array] | None = None
    """What the blind records have instead, where the value would tell a linker what no registrar could know."""
    same_as: str | None = None
    """The heading of another column that gives the same age. An error is then the same in both."""


# Lists rather than dictionaries, because a heading may stand several times.
PersonColumns = Sequence[Column[Person]]
CoupleColumns = Sequence[Column[Couple]]
RecordFormat = Mapping[str, Sequence[Column[Any]]]
"""The columns of each kind of record."""


def empty(*headings: str) -> Sequence[Column[Any]]:
    """Columns about the register itself, or its transcription, of which a population knows nothing."""
    return [Column(heading, Kind.REMARK, lambda rows: pa.nulls(len(rows.ids), pa.int8())) for heading in headings]
