"""Finds a statistics office's table by its ages, which run down a column or along the header."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, zip_longest

from valipop_core.errors import quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.columns import with_upper_headings
from valipop_core.importers.labels import has_word, is_the_rest, is_word
from valipop_core.importers.office_ages import age_labelled
from valipop_core.importers.request import SourceSheet
from valipop_core.limits import MAX_OFFICE_CELLS, MAX_OFFICE_COLUMNS, MAX_TITLE_LINES
from valipop_core.reading.cells import Row, check_size, guess_separator, split_rows
from valipop_core.reading.numerals import looks_like_date
from valipop_core.reading.sheets import Sheet, keyword, within_its_header

_AGE_WORDS = r"age[sd]?|agegrp|x|alter|edad|alder"
_AGE_HEADING = r"(?i)(exact |mother.s )?age( .*)?"
_FRACTION = re.compile(r"[0-9]{1,3}[.,][0-9]+")
_TWO_NUMBERS = re.compile(r"[0-9][^0-9]+[0-9]")
_MOST_COLUMNS_BEFORE_AGES, _MOST_LABELS_OF_AGES = 30, 1000


def read_office_table(source: SourceSheet, age: str | None, notes: list[str]) -> tuple[Sheet, int | None]:
    """The table, and its column of ages, or None if they are the headings. `age` is what the user calls that column."""
    lines = source.lines
    separator = guess_separator([line for line in lines[: 3 * MAX_TITLE_LINES] if _TWO_NUMBERS.search(line[:1000])])
    check_size(lines, separator, source.name, MAX_OFFICE_CELLS)
    rows = list(split_rows(lines, separator))
    if wide := next((row for row in rows if len(row.cells) > MAX_OFFICE_COLUMNS), None):
        raise refusal(source.name, wide.line, f"this row has more cells than the limit of {MAX_OFFICE_COLUMNS:,}.")
    top = rows[: MAX_TITLE_LINES + 1]
    column = _age_column(source.name, rows, age)
    across = next((i for i, row in enumerate(top) if _has_ages_in_order(row)), None)
    if across is not None and not age:
        column, start = None, across + 1
    elif column is not None:
        start = _first_row_of_numbers(top, column, default=len(rows))
    else:
        cause = "no column and no header has ages such as 0, 1, 2 or 15-19, 20-24. Name one with --columns age=H."
        raise refusal(source.name, None, cause)
    if not (body := _above_notes(source.name, rows[start:], notes)):
        raise refusal(source.name, None, f"no row among the first {MAX_TITLE_LINES} has both an age and a number.")
    header = _header(rows[:start], column, body[0])
    table = with_upper_headings(Sheet(source.name, separator, lines[: header.line - 1], header, body))
    published.check_whole_rows(within_its_header(table))
    return _filled_down(table, _first_age(header) if column is None else column), column


def _age_column(file: str, rows: list[Row], wanted: str | None) -> int | None:
    """Of those with ages, the one that has such a heading, or else the first."""
    top = rows[: MAX_TITLE_LINES + 1]
    if wanted:
        named = (i for row in top for i, cell in enumerate(row.cells) if keyword(cell) == keyword(wanted))
        if (column := int(wanted) - 1 if wanted.isdecimal() else next(named, -1)) < 0:
            raise refusal(file, None, f"no column is called {quoted(wanted)}. Give a heading or a number from 1.")
        return column
    width = min(max((len(row.cells) for row in top), default=0), _MOST_COLUMNS_BEFORE_AGES)
    headed = [i for i in range(width) if any(len(row.cells) > 1 and has_word(row.cell(i), _AGE_WORDS) for row in top)]
    for column in dict.fromkeys([*headed, *range(width)]):
        labels = {row.cell(column) for row in rows}
        if len(labels) < _MOST_LABELS_OF_AGES and _run_through_life(sorted(_first_years(labels))):
            return column
    return None


def _has_ages_in_order(row: Row) -> bool:
    """A row of rates that are whole numbers may creep too, but not from youth on without a leap."""
    lows = _first_years(dict.fromkeys(row.cells))
    return _run_through_life(lows) and all(b - a <= 10 for a, b in pairwise(sorted(filter(None, lows))))


def _first_years(labels: Iterable[str]) -> list[int]:
    return [ages.low for ages in map(age_labelled, labels) if ages]


def _run_through_life(lows: list[int]) -> bool:
    """Rates and counts that could be ages do not go from youth to middle age in steps."""
    in_step = sum(abs(later - earlier) in (1, 5, 10) for earlier, later in pairwise(lows))
    return len(lows) >= 4 and min(lows) <= 20 and max(lows) >= 30 and 2 * in_step >= len(lows)


def _first_age(header: Row) -> int:
    return next(i for i, cell in enumerate(header.cells) if age_labelled(cell))


def _first_row_of_numbers(top: list[Row], column: int, default: int) -> int:
    """That of the first age, or one just above it with a total or a damaged age, which must not pass for a header."""

    def numbers(row: Row) -> list[str]:
        return [cell for i, cell in enumerate(row.cells) if i != column and _is_number(cell)]

    start = next((i for i, row in enumerate(top) if age_labelled(row.cell(column)) and numbers(row)), default)
    while 0 < start < len(top) and len((above := top[start - 1]).cells) == len(top[start].cells) and numbers(above):
        label = above.cell(column)
        if not (is_the_rest(label) or looks_like_date(label) or any(map(_FRACTION.fullmatch, numbers(above)))):
            break
        start -= 1
    return start


def _is_number(cell: str) -> bool:
    return not is_word(cell) and any(map(str.isdecimal, cell))


def _header(above: list[Row], column: int | None, first: Row) -> Row:
    """The last row above the numbers. If that holds only their units, it joins the one before."""
    if not above or len(above[-1].cells) < 2:
        return Row(first.line, [""] * len(first.cells))
    upper, last = above[-2:][0], above[-1]
    if column is None or last.cell(column) or not re.fullmatch(_AGE_HEADING, upper.cell(column)) or "" in upper.cells:
        return last
    return Row(upper.line, [" ".join(pair).strip() for pair in zip_longest(upper.cells, last.cells, fillvalue="")])


def _above_notes(file: str, rows: list[Row], notes: list[str]) -> list[Row]:
    """A footnote starts with a word or a mark, or has a few. A row that was cut off has an age or a year."""
    end = len(rows)
    while end and _is_note(rows[end - 1], len(rows[0].cells)):
        end -= 1
    return published.above_footnotes(file, rows, end, notes)


def _is_note(row: Row, width: int) -> bool:
    figures = sum(bool(age_labelled(cell)) or _is_number(cell) for cell in row.cells)
    has_text = not figures or any(is_word(cell) and not age_labelled(cell) for cell in row.cells)
    is_like_the_rest = len(row.cells) == width and figures and ":" not in row.cells[0]
    return has_text and figures < 2 and not is_like_the_rest


def _filled_down(table: Sheet, labels: int) -> Sheet:
    """Left of the ages, a year or a sex may be written once for all its rows, as a merged cell is."""
    rows, above = [], [""] * labels
    for row in table.rows:
        blank = next(i for i, cell in enumerate([*row.cells[:labels], "x"]) if cell)
        rows.append(replace(row, cells=above[:blank] + row.cells[blank:]) if blank else row)
        above = [rows[-1].cell(i) for i in range(labels)]
    return replace(table, rows=rows)
