"""Splits a distribution file into its meta fields and its rows of cells, keeping the line numbers."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from valipop_core.errors import Fault, InputError, refusal
from valipop_core.inputs.properties import GEOGRAPHY, PROPERTIES, files_of
from valipop_core.limits import MAX_LINES, MAX_TABLE_BYTES
from valipop_core.reading.cells import SEPARATORS, Row, check_size, guess_separator, split_rows
from valipop_core.reading.numerals import parse_year
from valipop_core.reading.text import plain, read_lines, too_large
from valipop_core.reading.workbooks import is_workbook

_DATA = re.compile(r'(?i)[\s"]*+data:?(?=[\s",;]|$)(.*)')
_BARE_DATA = re.compile(r'(?i) *"?data"?[\s",;]*')
_ROW = re.compile(r'(?i)(?![\s"]*(#|(year|labels)\b)).*[0-9]')
_YEAR_AND_COMMA = re.compile(r'(?i)"?year"?,"?[0-9]+"?,*$')
_FIELD = re.compile(r"(?s)([A-Za-z]++)(?:\s*+[:=]|\s|$)\s*+(.*)")


@dataclass(frozen=True)
class Document:
    """A distribution file split into its header lines and its rows of data, all still text."""

    file: str
    separator: str
    header: list[Row]
    rows: list[Row]
    open_line: int | None
    """The last row's line if no line ending follows it, as in a file that was cut off."""

    def fields(self, name: str) -> list[Row]:
        """The values on each line of a meta field. A space may stand for the separator after its name."""
        found = []
        for row in self.header:
            match = _FIELD.fullmatch(row.cells[0])
            if match and match[1].upper() == name:
                found.append(replace(row, cells=[match[2]] * bool(match[2]) + row.cells[1:]))
        return found

    def field(self, name: str) -> Row | None:
        found = self.fields(name)
        if name == "YEAR":
            # A title may begin with the word too.
            found = [row for row in found if year_in(row) is not None] or found[:1]
        if len(found) > 1:
            raise refusal(self.file, found[1].line, f"{name} is already on line {found[0].line}. Keep one.")
        return found[0] if found else None


def year_in(row: Row) -> int | None:
    return parse_year(" ".join(row.cells))


def oversized(input_dir: Path) -> list[Fault]:
    """Found without parsing, so that a run can refuse them before it starts."""
    faults = []
    for prop in (*PROPERTIES, GEOGRAPHY):
        for path in filter(Path.is_file, files_of(prop, input_dir)):
            file, size = path.relative_to(input_dir).as_posix(), path.stat().st_size
            if size > prop.most_bytes:
                faults.append(too_large(file, prop.most_bytes))
            elif prop is not GEOGRAPHY and (size > MAX_LINES or path.suffix == ".gz" or is_workbook(path)):
                try:
                    _lines_within_limits(path, file, prop.most_bytes)
                except InputError as error:
                    faults += error.faults
    return faults


def _lines_within_limits(path: Path, file: str, limit: int) -> list[str]:
    lines = read_lines(path, file, limit)
    for mark in SEPARATORS[:-1]:
        check_size(lines, mark, file)
    return lines


def read_document(path: Path, file: str, limit: int = MAX_TABLE_BYTES) -> Document:
    lines = _lines_within_limits(path, file, limit)
    data = _data_line(lines, file)
    separator = _separator(lines, data)
    check_size(lines, separator, file)
    rows = list(split_rows(lines, separator, data))
    if not rows:
        raise refusal(file, data, "there are no rows below DATA. Was the file cut off?")
    header = list(split_rows(lines[: data - 1], separator))
    return Document(file, separator, header, rows, len(lines) if rows[-1].line == len(lines) else None)


def _separator(lines: list[str], data: int) -> str:
    """Names may hold semicolons even where commas separate the cells, which the YEAR line then shows."""
    separator = guess_separator(lines[data:])
    return "," if separator == ";" and any(map(_YEAR_AND_COMMA.match, lines[:data])) else separator


def _data_line(lines: list[str], file: str) -> int:
    """The last lone DATA above the rows. `Data:` or an indented one may be a heading, and yields to a bare one."""
    found, crowded, is_bare, has_rows = None, None, False, False
    for number, line in enumerate(map(plain, lines), start=1):
        match = _DATA.match(line)
        if match and not re.search(r'[^\s",;]', match[1]):
            bare = bool(_BARE_DATA.fullmatch(line))
            if bare or not (is_bare or has_rows):
                found, is_bare = number, bare
        elif found and _ROW.match(line):
            if is_bare:
                break
            has_rows = True
        elif match:
            crowded = crowded or number
    if found:
        return found
    if crowded:
        raise refusal(file, crowded, "DATA stands alone; the rows start below it.")
    cause = "no line says DATA, which stands alone above the rows. If this is not a table, move it out of the folder."
    raise refusal(file, None, cause)
