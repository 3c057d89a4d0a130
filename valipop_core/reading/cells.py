"""Splits lines into cells, keeping the line numbers.

The csv module will not do: a stray quote in a name makes it swallow the rows below without a word.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from valipop_core.errors import refusal
from valipop_core.limits import MAX_CELLS
from valipop_core.reading.error_cells import SPREADSHEET_ERROR
from valipop_core.reading.text import plain

SPACES = " "
"""As a separator, any run of spaces and tabs."""
SEPARATORS = ("\t", ";", ",", SPACES)

_LINES_IN_A_CELL = 20


@dataclass(frozen=True, slots=True)
class Row:
    """One line of a user's file, with its number."""

    line: int
    cells: list[str]
    """Unquoted and trimmed, without the empty cells at the end."""
    blanks: int = 0
    """How many of those last cells were not mere padding, but held a space or quotes."""
    padding: int = 0
    """And how many were."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def split_rows(lines: Sequence[str], separator: str, start: int = 0) -> Iterator[Row]:
    """The rows from `lines[start]` on that are neither empty nor comments, which start with #."""
    index = start
    while index < len(lines):
        line, used = plain(lines[index]), 1
        if _is_comment(line):
            cells: list[str] = []
        elif '"' in line:
            cells, used = _quoted_cells(lines, index, separator)
        else:
            cells = line.split() if separator == SPACES else line.rstrip(separator).split(separator)
        width, cells = len(cells), list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells and not _is_comment(cells[0].removeprefix('"')):
            yield Row(index + 1, cells, width - len(cells), 0 if separator == SPACES else _padding(line, separator))
        index += used


def _padding(line: str, separator: str) -> int:
    return len(line) - len(line.rstrip(separator))


def check_size(lines: Sequence[str], separator: str, name: str, limit: int = MAX_CELLS) -> None:
    """Before the cells are split, since each then costs some 60 bytes."""
    if sum(map(len, lines)) + len(lines) <= limit:
        return
    text = "\n".join(lines)
    if separator == SPACES:
        text = text.replace("\t", " ")
        while "  " in text:
            text = text.replace("  ", " ")
    if text.count(separator) + len(lines) > limit:
        raise refusal(name, None, f"the table has more cells than the limit of {limit:,}.")


def guess_separator(lines: Sequence[str]) -> str:
    """For a table with no header to go by: the first kind that most of its lines have."""
    filled = (line for line in lines if line.strip() and not _is_comment(line.lstrip(' "')))
    sample = [re.sub(r'"[^"\t]*"', "x", line[:10_000]) for line in islice(filled, 100)]
    # Where spaces separate the cells, the commas are decimal commas.
    sample = [re.sub(r"(?<= )([0-9]+),(?=[0-9]+%?( |$))", r"\1.", line) for line in sample]
    return next((mark for mark in SEPARATORS if 2 * sum(mark in line for line in sample) >= len(sample)), "\t")


def _is_comment(text: str) -> bool:
    """A cell that a spreadsheet filled with #REF! is none, or its row would vanish unnoticed."""
    start = text.lstrip(" ")
    return start.startswith("#") and not SPREADSHEET_ERROR.match(start)


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    """Its groups are the inside of a quoted cell, or else a bare cell."""
    if separator == SPACES:
        return re.compile(r'[ \t]*+(?:"((?:[^"]|"")*+)"(?!\S)|([^ \t\n]*+))[ \t]*+')
    # A tab always ends a cell, so a lone quote that stands for "ditto" stays a label.
    inside = r'[^"\t]' if separator == "\t" else '[^"]'
    return re.compile(rf' *+"((?:{inside}|"")*+)" *+(?:{separator}|(?=\n)|$)|([^{separator}\n]*+){separator}?')


def _quoted_cells(lines: Sequence[str], index: int, separator: str) -> tuple[list[str], int]:
    """The cells of the row that starts at `index`, and the number of lines that it takes."""
    may_go_on = lines[index].count('"') % 2
    text = plain("\n".join(lines[index : index + (_LINES_IN_A_CELL if may_go_on else 1)]))
    cells, position, filled = [], 0, 0
    while position < len(text) and text[position] != "\n" and (match := _cell_pattern(separator).match(text, position)):
        position = match.end()
        cells.append(_unquoted(match[2]) if match[1] is None else match[1].replace('""', '"').replace("\n", " "))
        filled = filled if match[2] == "" else len(cells)
    return cells[:filled], text.count("\n", 0, position) + 1


def _unquoted(cell: str) -> str:
    """For quotes that were put around a text without doubling those inside it."""
    text = cell.strip()
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else cell
