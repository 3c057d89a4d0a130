"""What a record format is: for each kind of record, a table of columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pyarrow as pa

from valipop_core.records.events import Birth, Death, Wedding
from valipop_core.records.kinds import Kind
from valipop_core.records.subjects import Subjects

Subject = TypeVar("Subject", bound=Subjects)

EVENT = "event", "date"
"""What the column says that has the year of the birth, death or wedding itself."""
_KIND_OF_PART = {
    "forename": Kind.FORENAME,
    **dict.fromkeys(("surname", "surname_or_0", "married_surname_or_0"), Kind.SURNAME),
    **dict.fromkeys(("full_name", "name_or_0"), Kind.FULL_NAME),
    "sex": Kind.SEX,
    "deceased": Kind.CODE,
    "age": Kind.AGE,
    "occupation": Kind.OCCUPATION,
    "address": Kind.PLACE,
}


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
    says: tuple[str, str] | None = None
    """The role and the part of the mention that it holds."""


# Lists rather than dictionaries, because a heading may stand several times.
BirthColumns = Sequence[Column[Birth]]
DeathColumns = Sequence[Column[Death]]
WeddingColumns = Sequence[Column[Wedding]]
RecordFormat = Mapping[str, Sequence[Column[Any]]]
"""The columns of each kind of record."""


def said(heading: str, what: str, same_as: str | None = None) -> Column[Any]:
    """A column that holds one part of a mention, such as "mother.forename"."""
    role, part = what.split(".")
    kind = _KIND_OF_PART[part]
    return Column(heading, kind, lambda rows: getattr(rows.mentions[role], part), same_as=same_as, says=(role, part))


def empty(*headings: str) -> Sequence[Column[Any]]:
    """Columns about the register itself, or its transcription, of which a population knows nothing."""
    return [Column(heading, Kind.REMARK, lambda rows: pa.nulls(len(rows.ids), pa.int8())) for heading in headings]
