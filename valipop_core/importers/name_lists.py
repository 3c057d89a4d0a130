"""Reads a frequency list of names, and works out which column is which."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from valipop_core.foundation.arrays import Array
from valipop_core.foundation.cells import SPACES, Row, check_size, guess_separator, split_rows
from valipop_core.foundation.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.foundation.numerals import read_numbers, why_no_number
from valipop_core.foundation.sheets import Sheet, first_row_where, keyword
from valipop_core.foundation.text import read_lines
from valipop_core.importers import published
from valipop_core.importers.spans import Years, years_in

FEMALE = ("f", "female", "females", "girl", "girls", "woman", "women")
MALE = ("m", "male", "males", "boy", "boys", "man", "men")

_NAME = re.compile(r"(sur|fore|(first|last|given|family|christian|baby)?)names?")
_COUNT = re.compile(r"n|counts?|number.*|freq.*|occurrences?|total|births|people|persons|bearers")
_SHARE = re.compile(r"shares?|percent.*|pct|prop.*|prob.*|weight|per[0-9]+k?")
_NO_NAME = re.compile(r"(?i)total|all (other )?names|other names|others?|(source|notes?):.*")
_WITHHELD = re.compile(r"(?i)<=? ?[0-9]+|[\[(][a-z][\])]|[sx*:.\u2026-]+|n/?a")
_SAMPLE = 200
_ADD_A_HEADER = "Put a header above the rows: name, then count or share, and sex and year if the list has them."


@dataclass(frozen=True)
class NameList:
    heading: str
    """Of the names' column."""
    title: str
    names: list[str]
    frequencies: Array
    male: list[bool] | None
    years: list[Years] | None


def read_name_list(path: Path, notes: list[str]) -> NameList:
    sheet = _sheet(path, notes)
    heading = next(cell for cell in sheet.header.cells if _NAME.fullmatch(keyword(cell)))
    sheet = _only_names(sheet, heading, notes)
    names, columns = sheet.texts(heading), _frequency_headings(sheet.header)
    frequencies = np.concatenate([_frequencies(sheet, column, len(columns) > 1, notes) for column in columns])
    years = published.read_labels(sheet, "year", years_in, "a year") * len(columns) if sheet.has("year") else None
    male = None
    if len(columns) > 1 or _is_male(columns[0]) is not None:
        male = [bool(_is_male(column)) for column in columns for _ in names]
    elif sex := next(filter(sheet.has, ("sex", "gender")), None):
        male = published.read_labels(sheet, sex, _is_male, "a sex, such as F or M")
    return NameList(heading, " ".join(sheet.title), names * len(columns), frequencies, male, years)


def _is_male(text: str) -> bool | None:
    return True if keyword(text) in MALE else False if keyword(text) in FEMALE else None


def _frequency_headings(header: Row) -> list[str]:
    """A column for each sex, or else the first of counts, or else the first of shares."""
    by_sex = [cell for cell in header.cells if _is_male(cell) is not None]
    counts = [cell for cell in header.cells if _COUNT.fullmatch(keyword(cell))]
    return by_sex or (counts or [cell for cell in header.cells if _SHARE.fullmatch(keyword(cell)) or cell == "%"])[:1]


def _has_heading(row: Row) -> bool:
    return any(_NAME.fullmatch(keyword(cell)) for cell in row.cells)


def _is_header(row: Row) -> bool:
    return _has_heading(row) and bool(_frequency_headings(row))


def _sheet(path: Path, notes: list[str]) -> Sheet:
    name, lines = str(path), read_lines(path, str(path))
    separator = guess_separator(lines)
    found = first_row_where(lines, _is_header)
    # A title such as "Names of girls" looks like a header when it is split at its spaces.
    if found and found[1] == SPACES != separator:
        found = first_row_where(lines, lambda row: _is_header(row) and row.cells != lines[row.line - 1].split())
    separator = found[1] if found else separator
    check_size(lines, separator, name)
    rows = list(split_rows(lines, separator, found[0].line - 1 if found else 0))[bool(found) :]
    if not rows:
        raise refusal(name, None, "there are no names in this file.")
    if separator == SPACES:
        rows = [_with_whole_name(row) for row in rows]
    if found:
        sheet = Sheet(name, separator, lines[: found[0].line - 1], found[0], rows)
    else:
        sheet = _guessed_sheet(name, separator, lines, rows, notes)
    if wide := next((row for row in sheet.rows if len(row.cells) > len(sheet.header.cells)), None):
        cause = f"this row has {len(wide.cells)} cells, and the list {len(sheet.header.cells)} columns."
        raise refusal(name, wide.line, f"{cause} Put quotes around a cell that holds the separator.")
    return sheet


def _with_whole_name(row: Row) -> Row:
    """Where spaces separate the cells, DE LA CRUZ is still one name."""
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        if _is_word(cells[-1]) and _is_word(cell) and keyword(cell) not in ("f", "m", "female", "male"):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return replace(row, cells=cells)


def _is_word(cell: str) -> bool:
    return not re.match(r"[-+<=.,\uff0e]*\d|#", cell)


def _guessed_sheet(name: str, separator: str, lines: list[str], rows: list[Row], notes: list[str]) -> Sheet:
    """For a list with no header, or one in another language."""
    shapes = [tuple(map(_is_word, row.cells)) for row in rows[:_SAMPLE]]
    usual = Counter(shape for shape in shapes if len(set(shape)) == 2).most_common(1)
    if not usual:
        raise refusal(name, rows[0].line, f"no row has both a name and a number. {_ADD_A_HEADER}")
    shape = usual[0][0]
    # A row that only starts like the others is damaged, and is to be refused rather than skipped.
    start = next((i for i, found in enumerate(shapes) if found[:2] == shape[:2] and not _has_heading(rows[i])), 0)
    if start:
        above = quoted(lines[rows[start - 1].line - 1])
        notes.append(f"{name}: the names start on line {rows[start].line}, below the title or header {above}.")
    sample = [row.cells for row, found in zip(rows, shapes, strict=False) if found == shape]
    headings = _guessed_headings(list(map(list, zip(*sample, strict=True))), shape)
    if headings.count("name") != 1 or headings.count("count") != 1:
        raise refusal(name, rows[start].line, f"it is not clear which column is which. {_ADD_A_HEADER}")
    sheet = Sheet(name, separator, lines[: rows[start].line - 1], Row(rows[start].line, headings), rows[start:])
    published.check_whole_rows(replace(sheet, rows=[row for row in sheet.rows if not _NO_NAME.fullmatch(row.cells[0])]))
    return sheet


def _guessed_headings(columns: list[list[str]], words: tuple[bool, ...]) -> list[str]:
    headings = ["sex" if all(_is_male(text) is not None for text in texts) else "name" for texts in columns]
    numbers = {i: read_numbers(texts, whole=True) for i, texts in enumerate(columns) if not words[i]}
    first = None
    for i, values in numbers.items():
        rising = bool((np.diff(values) >= 0).all())
        if len(numbers) > 1 and rising and values[0] == 1 and (values <= np.arange(1, len(values) + 1)).all():
            headings[i] = "rank"
        elif first is not None and (_proportional(values, first) or (rising and _proportional(values, first.cumsum()))):
            headings[i] = "derived"
        else:
            headings[i], first = "count", values if first is None else first
    return headings


def _proportional(values: Array, others: Array) -> bool:
    return bool(others.sum() > 0 and np.abs(values - others * values.sum() / others.sum()).sum() <= 0.05 * values.sum())


def _only_names(sheet: Sheet, heading: str, notes: list[str]) -> Sheet:
    column, rows, others = sheet.column(heading), [], []
    for row in sheet.rows:
        if _NO_NAME.fullmatch(row.cell(column) or row.cells[0]):
            others.append(quoted(row.cell(column) or row.cells[0]))
        elif not row.cell(column) or row.cell(column).startswith("#"):
            raise refusal(sheet.name, row.line, f"{quoted(row.cell(column))} is not a name. Mend or delete the row.")
        else:
            rows.append(row)
    if others:
        notes.append(f"{sheet.name}: left out {', '.join(list(dict.fromkeys(others))[:5])}, as no name.")
    return replace(sheet, rows=rows)


def _frequencies(sheet: Sheet, heading: str, may_be_empty: bool, notes: list[str]) -> Array:
    """A count that the publisher withheld is 0."""
    column = sheet.header.cells.index(heading)
    texts = [row.cell(column) or "0" * may_be_empty for row in sheet.rows]
    counts = not _SHARE.fullmatch(keyword(heading)) and heading != "%"
    values = read_numbers(texts, counts, commas_likely=sheet.separator == ";")
    unread = np.flatnonzero(~(values >= 0))
    if wrong := [i for i in unread if not _WITHHELD.fullmatch(texts[i])]:
        causes = ((i, f"{texts[i]} is negative." if values[i] < 0 else why_no_number(texts[i])) for i in wrong)
        raise InputError(first_few((Fault(sheet.name, sheet.rows[i].line, cause) for i, cause in causes), len(wrong)))
    if len(unread):
        notes.append(f"{sheet.name}: left out {len(unread)} of its rows, whose number is withheld.")
    return np.asarray(np.nan_to_num(values))
