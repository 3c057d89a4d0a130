"""A user's true pairs: two records of each person, side by side."""

import datetime
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.limits import FIRST_YEAR, MAX_TABLE_BYTES
from valipop_core.log import log
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import SPREADSHEET_ERROR, Row
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet, first_row_where, keyword, read_sheet
from valipop_core.reading.text import read_lines

BIRTH_YEAR = "birth_year"
NAME_FIELDS = ("forename", "surname")

_SIDES = {field: (f"{field}_a", f"{field}_b") for field in (*NAME_FIELDS, BIRTH_YEAR)}
_MISSING = re.compile(r"NA|NaN|NULL|(?i:n/a|<na>|\\N|unknown)|[\W_]*")
"""As R, pandas, databases and transcribers mark a gap. Na, Nan and Null are names."""
_MISSING_YEAR = re.compile(r"(?i)na|nan|null|none|0|-1|-?9{1,4}")
_ISO_DATE = re.compile(r"([0-9]{4})-[0-9]{2}-[0-9]{2}(?:[ T][0-9:]+)?")


class TruePairs(NamedTuple):
    """Only the fields that the file has."""

    names: dict[str, tuple[list[str], list[str]]]
    """In lower case, and empty where missing."""
    birth_years: tuple[Array, Array] | None
    """NaN where missing."""


def read_pairs(path: Path, sheet: str | None = None) -> TruePairs:
    """From a table with forename_a, forename_b, surname_a and so on. Any two that go together may be absent."""
    table = read_sheet(path, str(path), _headings(path, sheet), sheet=sheet)
    names = {
        field: (_names(table, _SIDES[field][0]), _names(table, _SIDES[field][1]))
        for field in NAME_FIELDS
        if table.has(_SIDES[field][0])
    }
    one, other = _SIDES[BIRTH_YEAR]
    return TruePairs(names, (_years(table, one), _years(table, other)) if table.has(one) else None)


def _headings(path: Path, sheet: str | None) -> list[str]:
    """Both sides of each field of which the header has either."""
    known = {keyword(heading): field for field, sides in _SIDES.items() for heading in sides}
    lines = read_lines(path, str(path), MAX_TABLE_BYTES, sheet)

    def fields_in(row: Row) -> list[str]:
        return [known[cell] for cell in map(keyword, row.cells) if cell in known]

    # A title may mention one heading, so a row with two comes first.
    found = first_row_where(lines, lambda row: len(fields_in(row)) > 1)
    if found := found or first_row_where(lines, lambda row: bool(fields_in(row))):
        return [heading for field in dict.fromkeys(fields_in(found[0])) for heading in _SIDES[field]]
    due = ", ".join(" and ".join(sides) for sides in _SIDES.values())
    raise refusal(str(path), None, f"there is no header with any of the columns {due}.")


def _names(table: Sheet, heading: str) -> list[str]:
    texts = table.texts(heading)
    names = {
        text: "" if _is_missing(text) else " ".join(normalize("NFKC", text).lower().split()) for text in set(texts)
    }
    _tell_of_marks(heading, names.items())
    if 2 * sum(any(map(str.isalpha, text)) for text in texts) < sum(not _is_missing(text) for text in texts):
        line, text = next((row.line, text) for row, text in zip(table.rows, texts, strict=True) if names[text])
        raise refusal(table.name, line, f"{heading} should hold names, but most of it has no letters: {quoted(text)}.")
    return [names[text] for text in texts]


def _is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text) or SPREADSHEET_ERROR.fullmatch(text))


def _years(table: Sheet, heading: str) -> Array:
    given = table.texts(heading)
    texts = ["" if _is_missing(text) or _MISSING_YEAR.fullmatch(text) else text for text in given]
    texts = [date[1] if (date := _ISO_DATE.fullmatch(text)) else text for text in texts]
    years = read_numbers(texts, whole=True)
    is_year = (years % 1 == 0) & (years >= FIRST_YEAR) & (years <= datetime.MAXYEAR)
    if wrong := [i for i in np.flatnonzero(~is_year) if texts[i]]:
        cause = "in {}, {} is not a year, such as 1881. Leave the cell empty if the year is unknown."
        faults = (Fault(table.name, table.rows[i].line, cause.format(heading, quoted(given[i]))) for i in wrong)
        raise InputError(first_few(faults, len(wrong)))
    _tell_of_marks(heading, zip(given, texts, strict=True))
    return years


def _tell_of_marks(heading: str, given_and_read: Iterable[tuple[str, str]]) -> None:
    if marks := sorted({given for given, read in given_and_read if given and not read}):
        log.info("In %s, these count as missing: %s", heading, ", ".join(map(quoted, marks[:10])))
