"""Finds the table in a published list of names: below its title and any header, and above its footnotes."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from valipop_core.errors import quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.columns import with_upper_headings
from valipop_core.importers.labels import FOOTNOTE_MARK, YEAR, is_the_rest, is_word, male_in
from valipop_core.importers.name_roles import roles_said_by
from valipop_core.importers.request import SourceSheet
from valipop_core.limits import MAX_TITLE_LINES
from valipop_core.reading.cells import SEPARATORS, SPACES, Row, check_size, guess_separator, split_rows
from valipop_core.reading.sheets import Sheet, keyword, within_its_header

_SAMPLE = 2 * MAX_TITLE_LINES
_SEXES_BESIDE_NAMES = {"f", "m", "female", "male"}
_REMARK = re.compile(r"(?i)[*\u00a9\u2020].*|(foot)?notes?|sources?|.*:.*|(\S+ +){3,}\S+|.+ .+\.")
"""A footnote has a mark, a colon, four words or a full stop, which a name in a row that was cut off has not."""
_NO_NAME = re.compile(r"(?i).*([_:]|\bnames?\b).*|[\[(].*[\])]|[\W\d]+|(\S+ +){6,}\S+")
"""A code such as _PRENOMS_RARES, a remark about names, a label in brackets, or a text without a letter."""

Shape = tuple[bool, ...]
"""Whether each cell of a row is a word, rather than a number."""


def read_name_table(source: SourceSheet, headings: list[str], notes: list[str]) -> Sheet:
    """A list without a header gets one of empty cells. `headings` are those that the user has named."""
    file, lines = source.name, source.lines
    separator = _separator(lines)
    check_size(lines, separator, file)
    rows = list(split_rows(lines, separator))
    if separator == SPACES:
        rows = [row if _is_header(row) else _with_whole_name(row) for row in rows]
    shape = _usual_shape(rows, file)
    header = _header(rows, shape, headings)
    start = header.line + 1 if header else next(row.line for row in rows if _is_data(row, shape))
    rows = _above_footnotes([row for row in rows if row.line >= start], shape, file, notes)
    if not rows:
        raise refusal(file, None, "there are no names in this file.")
    title = lines[: (header or rows[0]).line - 1]
    table = Sheet(file, separator, title, header or Row(start, [""] * len(shape)), rows)
    if not header:
        _check_without_header(table, has_columns=bool(headings))
        if above := [line.strip() for line in title if line.strip()]:
            notes.append(f"{file}: the names start on line {start}, below the title {quoted(above[-1])}.")
    if again := next((row for row in rows if row.cells == table.header.cells), None):
        raise refusal(file, again.line, "a second list starts here. Put each list in a file of its own.")
    return with_upper_headings(within_its_header(table))


def is_no_name(label: str) -> bool:
    return is_the_rest(FOOTNOTE_MARK.sub("", label)) or bool(_NO_NAME.fullmatch(label))


def _separator(lines: list[str]) -> str:
    """A header shows it best, since titles and footnotes may outnumber the rows."""
    for separator in SEPARATORS[:-1]:
        rows = split_rows([line[:10_000] for line in lines[:_SAMPLE]], separator)
        if any(_is_header(row) and _has_name_and_number(below) for row, below in pairwise(rows)):
            return separator
    return guess_separator(lines)


def _is_header(row: Row) -> bool:
    roles = [roles_said_by(cell) for cell in row.cells]
    has_counts = any(said & {"count", "share", "rank", "aside"} for said in roles)
    return {"name"} in roles and (has_counts or any(male_in(cell) is not None for cell in row.cells[1:]))


def _with_whole_name(row: Row) -> Row:
    """Where spaces separate the cells, DE LA CRUZ is still one name."""
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        if is_word(cells[-1]) and is_word(cell) and not {keyword(cells[-1]), keyword(cell)} & _SEXES_BESIDE_NAMES:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return replace(row, cells=cells)


def _shape(row: Row) -> Shape:
    return tuple(map(is_word, row.cells))


def _has_name_and_number(row: Row) -> bool:
    return len({is_word(cell) for cell in row.cells if cell}) == 2


def _usual_shape(rows: list[Row], file: str) -> Shape:
    """On a tie the wider wins, and then the later: a title such as `Girls, 1981` has a name and a number too."""
    shapes = Counter(_shape(row) for row in reversed(rows[:_SAMPLE]) if _is_data(row, _shape(row)))
    if not shapes:
        cause = "there are no names in this file" if len(rows) < 2 else "no row has both a name and a number"
        raise refusal(file, None, f"{cause}. A list must say how common each name is.")
    return max(shapes, key=lambda shape: (shapes[shape], len(shape)))


def _is_data(row: Row, shape: Shape) -> bool:
    """A row that only starts like the others is damaged, and is to be refused rather than skipped."""
    is_header_of_years = _has_only_years(row) and any("name" in roles_said_by(cell) for cell in row.cells)
    return _shape(row)[:2] == shape[:2] and _has_name_and_number(row) and not is_header_of_years


def _has_only_years(row: Row) -> bool:
    return all(is_word(cell) or YEAR.fullmatch(cell) for cell in row.cells if cell)


def _header(rows: list[Row], shape: Shape, headings: list[str]) -> Row | None:
    """The row with the user's headings; or above the data, the last with known ones, or else one of the right width."""
    named = {keyword(heading) for heading in headings if not heading.isdecimal()}
    if named and (row := next((row for row in rows[:_SAMPLE] if named <= set(map(keyword, row.cells))), None)):
        return row
    top = rows[:_SAMPLE]
    data = (i for i, row in enumerate(top) if _shape(row) == shape and _is_data(row, shape))
    first = next((i for i in data if not _has_only_years(top[i])), len(top))  # `Girls, 1981` may be a title.
    if known := [row for row in top[:first] if _is_header(row) and len(row.cells) >= len(shape) - 1]:
        return known[-1]
    above = top[: next((i for i, row in enumerate(top) if _is_data(row, shape)), len(top))]
    return above[-1] if above and len(above[-1].cells) >= len(shape) else None


def _above_footnotes(rows: list[Row], shape: Shape, file: str, notes: list[str]) -> list[Row]:
    """They start with the first remark below the last row of data."""
    end = len(rows)
    for i in reversed(range(1, len(rows))):
        words = [cell for cell in rows[i].cells if cell and is_word(cell)]
        is_remark = bool(words and _REMARK.fullmatch(words[0]))
        if _shape(rows[i]) == shape or (_has_name_and_number(rows[i]) and not is_remark):
            break
        end = i if is_remark else end
    return published.above_footnotes(file, rows, end, notes)


def _check_without_header(table: Sheet, has_columns: bool) -> None:
    first, *others = table.rows[:_SAMPLE]
    has_sex = _SEXES_BESIDE_NAMES & set(map(keyword, first.cells))
    if _has_only_years(first) and not all(map(_has_only_years, others)) and not has_sex and not has_columns:
        cause = f"{quoted(table.separator.join(first.cells))} may be a header with a year, or a name with its count."
        advice = "Add --columns name=H,count=H, where each H is a heading, or a column's number if there is no header."
        raise refusal(table.name, first.line, f"{cause} {advice}")
    published.check_whole_rows(replace(table, rows=[row for row in table.rows if not is_no_name(row.cells[0])]))
