"""Reads a frequency list of names, and works out which column is which."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.spans import Years, years_in
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import SPACES, Row, check_size, guess_separator, split_rows
from valipop_core.reading.numerals import read_numbers, why_no_number
from valipop_core.reading.sheets import Sheet, first_row_where, keyword
from valipop_core.reading.text import read_lines
from valipop_core.reading.totals import says_total

FEMALE = ("f", "female", "females", "girl", "girls", "woman", "women")
MALE = ("m", "male", "males", "boy", "boys", "man", "men")

_NAME = re.compile(r"(sur|fore|(first|last|given|family|christian|baby)?)names?")
_COUNT = re.compile(r"n|counts?|number.*|freq.*|occurrences?|total|births|people|persons|bearers")
_SHARE = re.compile(r"shares?|percent.*|pct|prop.*|prob.*|weight|per[0-9]+k?")
_NO_NAME = re.compile(r"(?i)(all )?(other names|others?)|(source|notes?):.*")
_ALSO_A_NAME = re.compile(r"(?i)sum(me|ma)?|somme|alle?")
_NUMBERING = re.compile(r"n|number")
_RANK = re.compile(r"rank.*|rang|pos(ition)?|place|platz")
_YEAR = re.compile(r"(1[5-9]|20)[0-9]{2}")
_WITHHELD = re.compile(r"(?i)<=? ?[0-9]+|[\[(][a-z][\])]|[sx*:.\u2026-]+|n/?a")
_SAMPLE = 200
_ONLY_RANKS = "this list has only ranks, which do not say how common a name is. Use one with counts or shares."
_ADD_A_HEADER = "Put a header above the rows: name, then count or share, and sex and year if the list has them."


@dataclass(frozen=True)
class NameList:
    """A published list of names, with how common each is."""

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
    names, columns = sheet.texts(heading), _frequency_columns(sheet)
    by_column = [_frequencies(sheet, column, len(columns) > 1, notes) for column in columns]
    _refuse_split_by_sex(sheet, columns, by_column)
    years = published.read_labels(sheet, "year", years_in, "a year") * len(columns) if sheet.has("year") else None
    male = None
    if len(columns) > 1 or _is_male(columns[0]) is not None:
        male = [bool(_is_male(column)) for column in columns for _ in names]
    elif sex := next(filter(sheet.has, ("sex", "gender")), None):
        male = published.read_labels(sheet, sex, _is_male, "a sex, such as F or M")
    listed = NameList(heading, " ".join(sheet.title), names * len(columns), np.concatenate(by_column), male, years)
    return _without_totals(listed, sheet.name, notes)


def _is_male(text: str) -> bool | None:
    return True if keyword(text) in MALE else False if keyword(text) in FEMALE else None


def _frequency_headings(header: Row) -> list[str]:
    """Those of a sex, then those of counts, then those of shares."""
    by_sex = [cell for cell in header.cells if _is_male(cell) is not None]
    counts = [cell for cell in header.cells if _COUNT.fullmatch(keyword(cell))]
    return by_sex + counts + [cell for cell in header.cells if _SHARE.fullmatch(keyword(cell)) or cell == "%"]


def _frequency_columns(sheet: Sheet) -> list[str]:
    """A column for each sex, or else the first that does not just number the rows."""
    headings = _frequency_headings(sheet.header)
    if by_sex := [heading for heading in headings if _is_male(heading) is not None]:
        return by_sex
    for heading in headings:
        column = sheet.header.cells.index(heading)
        values = read_numbers([row.cell(column) for row in sheet.rows[:_SAMPLE]], whole=True)
        if not (_NUMBERING.fullmatch(keyword(heading)) and _counts_up(values, 2 if headings[1:] else 3)):
            return [heading]
    raise refusal(sheet.name, sheet.header.line, _ONLY_RANKS)


def _counts_up(values: Array, least: int) -> bool:
    """1, 2, 3 and so on, but for some ties or a fresh start."""
    return bool(len(values) >= least and values[0] == 1 and (np.diff(values) == 1).mean() > 0.5)


def _refuse_split_by_sex(sheet: Sheet, columns: list[str], by_column: list[Array]) -> None:
    """The share of a name's bearers who are male does not say how common the name is."""
    beside_a_count = len(_frequency_headings(sheet.header)) > len(columns)
    in_percent = any("%" in heading and _is_male(heading) is not None for heading in columns)
    sums = np.sum(by_column, axis=0)
    all_whole = len(columns) > 1 and len(sums) > 1 and any(np.allclose(sums, whole, rtol=0.011) for whole in (1, 100))
    if (in_percent and beside_a_count) or all_whole:
        cause = f"the column {quoted(columns[0])} seems to be a share of each name's bearers. Give each sex's counts."
        raise refusal(sheet.name, sheet.header.line, cause)


def _without_totals(listed: NameList, file: str, notes: list[str]) -> NameList:
    """Sum and All are names, unless they hold as much as the rest of their year and sex."""
    doubtful = [i for i, name in enumerate(listed.names) if _ALSO_A_NAME.fullmatch(name)]
    if not doubtful:
        return listed
    absent, frequencies = [None] * len(listed.names), listed.frequencies.copy()
    groups = list(zip(listed.years or absent, listed.male or absent, strict=True))
    frequencies[doubtful] = 0
    rest: dict[object, float] = defaultdict(float)
    for group, frequency in zip(groups, frequencies.tolist(), strict=True):
        rest[group] += frequency
    for i in doubtful:
        if listed.frequencies[i] >= 0.98 * rest[groups[i]] > 0:
            notes.append(f"{file}: left out {quoted(listed.names[i])}, as the total of the others.")
        else:
            frequencies[i] = listed.frequencies[i]
    return replace(listed, frequencies=frequencies)


def _is_no_name(text: str) -> bool:
    return bool(_NO_NAME.fullmatch(text)) or (says_total(text) and not _ALSO_A_NAME.fullmatch(text))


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
    sample = [row.cells for row, found in zip(rows[start:], shapes[start:], strict=False) if found == shape]
    headings = _guessed_headings(list(map(list, zip(*sample, strict=True))), shape)
    headed = start > 0 and _has_heading(rows[start - 1])
    if not headed and "sex" not in headings and _starts_with_years(sample):
        cause = f"{quoted(lines[rows[start].line - 1])} may be a header with a year, or a name with its count."
        raise refusal(name, rows[start].line, f"{cause} {_ADD_A_HEADER}")
    headed_rank = start > 0 and any(_RANK.fullmatch(keyword(cell)) for cell in rows[start - 1].cells)
    if shape.count(False) == 1 and (headed_rank or "rank" in headings):
        raise refusal(name, rows[start].line, _ONLY_RANKS)
    if headings.count("name") != 1 or headings.count("count") != 1:
        raise refusal(name, rows[start].line, f"it is not clear which column is which. {_ADD_A_HEADER}")
    sheet = Sheet(name, separator, lines[: rows[start].line - 1], Row(rows[start].line, headings), rows[start:])
    published.check_whole_rows(replace(sheet, rows=[row for row in sheet.rows if not _is_no_name(row.cells[0])]))
    return sheet


def _starts_with_years(sample: list[list[str]]) -> bool:
    """As below the header Vorname;2020, which has the shape of a row."""
    only_years = [all(_is_word(cell) or _YEAR.fullmatch(cell) for cell in cells) for cells in sample]
    return bool(only_years) and only_years[0] and not all(only_years)


def _guessed_headings(columns: list[list[str]], words: tuple[bool, ...]) -> list[str]:
    headings = ["sex" if all(_is_male(text) is not None for text in texts) else "name" for texts in columns]
    numbers = {i: read_numbers(texts, whole=True) for i, texts in enumerate(columns) if not words[i]}
    first = None
    for i, values in numbers.items():
        rising = bool((np.diff(values) >= 0).all())
        may_be_rank = rising and values[0] == 1 and (values <= np.arange(1, len(values) + 1)).all()
        if _counts_up(values, 3) or (len(numbers) > 1 and may_be_rank):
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
        if _is_no_name(row.cell(column) or row.cells[0]):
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
