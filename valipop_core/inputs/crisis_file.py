"""Reads a table with a row for each crisis: its dates, its `times`, and perhaps whom it strikes and its cause."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted
from valipop_core.inputs.crises import Crisis
from valipop_core.inputs.properties import CRISES
from valipop_core.inputs.tables import OPEN_END
from valipop_core.limits import MAX_CRISES, MAX_CRISIS_TIMES
from valipop_core.numerics.dates import day_number
from valipop_core.reading.cells import Row
from valipop_core.reading.dates import parse_date
from valipop_core.reading.error_cells import SPREADSHEET_ERROR
from valipop_core.reading.numerals import parse_range, read_numbers
from valipop_core.reading.sheets import RowLimit, Sheet, keyword, read_sheet

_NEEDED, _OPTIONAL = ("start", "end", "times"), ("ages", "sex", "parishes", "cause")
_OTHER_HEADINGS = {"startdate": "start", "enddate": "end", "age": "ages", "parish": "parishes", "causeofdeath": "cause"}
_LIMIT = RowLimit(MAX_CRISES, "crises", "Use life tables instead.")
_IS_MALE = {"": None, "all": None, "both": None} | {
    word: male
    for male, words in ((True, "m male males men"), (False, "f female females women"))
    for word in words.split()
}


def read_crises(path: Path, file: str) -> tuple[list[Crisis], list[Fault]]:
    """The crises and the warnings."""
    sheet = read_sheet(
        path, file, _NEEDED, CRISES.most_bytes, may_be_empty=True, renamed=_own_headings, row_limit=_LIMIT
    )
    crises, faults = [], []
    for row in sheet.rows:
        try:
            crises.append(_crisis(sheet, row))
        except ValueError as error:
            faults.append(Fault(file, row.line, f"{error}."))
    if faults:
        raise InputError(first_few(faults, len(faults)))
    unread = [cell for cell in sheet.header.cells if cell and keyword(cell) not in (*_NEEDED, *_OPTIONAL)]
    cause = f"these columns are not read: {quoted(', '.join(unread))}. The optional ones are {', '.join(_OPTIONAL)}."
    return crises, [Fault(file, sheet.header.line, cause)] if unread else []


def _own_headings(cells: list[str]) -> list[str]:
    return [_OTHER_HEADINGS.get(keyword(cell), cell) for cell in cells]


def _crisis(sheet: Sheet, row: Row) -> Crisis:
    def read(heading: str, value_of: Callable[[str], Any]) -> Any:
        text = " ".join(row.cell(sheet.column(heading)).split()) if sheet.has(heading) else ""
        try:
            return value_of(text)
        except ValueError as error:
            raise ValueError(f"{heading} is {quoted(text) if text else 'empty'}, but {error}") from None

    start, last = read("start", parse_date), read("end", parse_date)
    if last < start:
        raise ValueError(f"the end, {last}, is before the start, {start}")
    days, times, (youngest, oldest) = (
        (day_number(start), day_number(last) + 1),
        read("times", _times),
        read("ages", _ages),
    )
    whom = youngest, oldest, read("sex", _is_male), read("parishes", _text)
    return Crisis(sheet.name, row.line, *days, times, *whom, read("cause", _text))


def _times(text: str) -> float:
    times = float(read_numbers([text])[0])
    if np.isnan(times) or not 0 < times <= MAX_CRISIS_TIMES:
        raise ValueError(f"it should be a positive number up to {MAX_CRISIS_TIMES:,}, such as 3 for thrice the deaths")
    return times


def _ages(text: str) -> tuple[int, int]:
    ages = (0, None) if keyword(text) in ("", "all", "allages") else parse_range(text)
    if ages is None or not ages[0] <= (oldest := OPEN_END if ages[1] is None else ages[1]) <= OPEN_END:
        raise ValueError("it should be one range, such as 7, 15-44 or 65+, in a cell that is formatted as text")
    return ages[0], oldest


def _is_male(text: str) -> bool | None:
    if text.lower() not in _IS_MALE:
        raise ValueError("it should be F or M, or empty for both")
    return _IS_MALE[text.lower()]


def _text(text: str) -> str:
    if SPREADSHEET_ERROR.fullmatch(text) or re.search(r"[\x00-\x1f]", text):
        raise ValueError("that is a spreadsheet's error or a damaged text. Mend the cell")
    return text
