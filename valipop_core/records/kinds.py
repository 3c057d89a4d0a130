"""The kinds of record, and the kinds of column that records have."""

from enum import Enum

RECORD_KINDS = ("birth", "death", "marriage")
"""In the order in which the blind records are numbered."""
ROLES = {
    "birth": ("child", "mother", "father"),
    "death": ("deceased", "mother", "father", "spouse"),
    "marriage": ("groom", "bride", "groom_mother", "groom_father", "bride_mother", "bride_father"),
    "census": ("person",),
}
"""Who may be named on each kind of record."""


def census_kind(year: int) -> str:
    """Each census is a kind of record of its own."""
    return f"census_{year}"


def table_name(record_kind: str) -> str:
    """That of the records' file, without .csv."""
    return f"{record_kind}_records"


def path_of_records(record_kind: str) -> str:
    """Where a run has the records of a kind, without .csv. Its `transcribed/` has them in the same place."""
    return f"records/{table_name(record_kind)}" if record_kind in RECORD_KINDS else record_kind.replace("_", "/")


class Kind(Enum):
    """What a column holds. Blinding and transcription errors go by this, so they need no lists of headings."""

    FORENAME = "forename"
    SURNAME = "surname"
    FULL_NAME = "full_name"
    AGE = "age"
    DATE = "date"
    DAY = "day"
    MONTH = "month"
    YEAR = "year"
    PLACE = "place"
    OCCUPATION = "occupation"
    CAUSE = "cause"
    SEX = "sex"
    CONDITION = "condition"
    """A marital status."""
    CODE = "code"
    """Any other of a few fixed words or letters, such as a relation."""
    HOUSEHOLD = "household"
    """The number that the rows of one household share in a census."""
    ID = "id"
    """What only the simulation knows, such as an id or an immigrant generation. Blind records leave it out."""
    REMARK = "remark"
    """About the register and not the people: always empty, or always the same."""
