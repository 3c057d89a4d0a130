"""One country's rows of the UN's files, which hold every country and may be too large for the memory."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from valipop_core.errors import refusal
from valipop_core.importers import published
from valipop_core.importers.countries import Territory, choose_country, could_be
from valipop_core.limits import MAX_SOURCE_BYTES, MAX_TITLE_LINES, MEGABYTE
from valipop_core.reading.cells import SPACES, Row, split_rows
from valipop_core.reading.encodings import decode, evident_encoding
from valipop_core.reading.sheets import Sheet, find_header, read_sheet
from valipop_core.reading.text import GZIP
from valipop_core.reading.workbooks import SIGNATURES

_READ_WHOLE = 2 * MEGABYTE
"""A larger text file is read a piece at a time."""
_PIECE = MEGABYTE
_NAME_HEADINGS = ("Location", "country", "name")

_Wanted = Callable[[Territory], bool]


@dataclass
class _Scan:
    """All the countries of a file, and the rows of some, by code."""

    sheet: Sheet
    countries: dict[str, Territory]
    rows: dict[str, Iterable[Row]]


def read_country(
    files: dict[Path, str], wanted: str | None, sheet_name: str | None
) -> tuple[Territory, dict[Path, Sheet]]:
    """The country that the user means, and its part of each file. `files` has the heading of each one's codes."""
    likely: set[str] = set()

    def may_be_wanted(country: Territory) -> bool:
        # Files spell some names differently, so the code stands for the country.
        if not likely if wanted is None else could_be(country, wanted):
            likely.add(country.code)
        return country.code in likely

    scans = {path: _scan(path, heading, may_be_wanted, sheet_name) for path, heading in files.items()}
    known = {code: country for scan in scans.values() for code, country in scan.countries.items()}
    named = [country for scan in scans.values() for country in scan.countries.values() if could_be(country, wanted)]
    country = choose_country((known | {country.code: country for country in named}).values(), wanted)
    sheets = {}
    for path, scan in scans.items():
        if country.code not in scan.countries:
            raise refusal(str(path), None, f"there are no rows for {country}.")
        if country.code not in scan.rows:  # It went by under a spelling that only a later file explained.
            scan = _scan(path, files[path], lambda other: other.code == country.code, sheet_name)
        sheets[path] = replace(scan.sheet, rows=list(scan.rows[country.code]))
    return country, sheets


def read_top(path: Path, headings: list[str], sheet_name: str | None) -> Sheet:
    """The header of a file of any size."""
    if _is_small(path):
        return read_sheet(path, str(path), headings, MAX_SOURCE_BYTES, sheet=sheet_name)
    return _top(list(islice(_lines(path), MAX_TITLE_LINES + 1)), str(path), headings)


def _top(lines: list[str], name: str, headings: list[str]) -> Sheet:
    header, separator = find_header(lines, name, headings)
    return Sheet(name, separator, [], header, [])


def _is_small(path: Path) -> bool:
    """Whatever is no large text file goes to the usual reader, which can say what is wrong with it."""
    try:
        with path.open("rb") as file:
            return path.stat().st_size <= _READ_WHOLE or file.read(4) in SIGNATURES
    except OSError:
        return True


def _scan(path: Path, code_heading: str, wanted: _Wanted, sheet_name: str | None) -> _Scan:
    if not _is_small(path):
        return _scan_in_pieces(path, code_heading, wanted)
    sheet = read_sheet(path, str(path), [code_heading], MAX_SOURCE_BYTES, sheet=sheet_name)
    published.check_whole_rows(sheet)
    names, codes = sheet.texts(_name_heading(sheet)), [_code(text) for text in sheet.texts(code_heading)]
    countries = {code: Territory(name, code) for code, name in zip(codes, names, strict=True)}
    rows: dict[str, list[Row]] = {code: [] for code, country in countries.items() if wanted(country)}
    for code, row in zip(codes, sheet.rows, strict=True):
        if code in rows:
            rows[code].append(row)
    return _Scan(replace(sheet, rows=[]), countries, dict(rows))


def _scan_in_pieces(path: Path, code_heading: str, wanted: _Wanted) -> _Scan:
    """Splitting a line properly is slow, so that is done only where the cell of the code changes."""
    lines = _lines(path)
    top = list(islice(lines, MAX_TITLE_LINES + 1))
    sheet = _top(top, str(path), [code_heading])
    codes, names = sheet.column(code_heading), sheet.column(_name_heading(sheet))
    separator = None if sheet.separator == SPACES else sheet.separator
    countries: dict[str, Territory] = {}
    kept: dict[str, list[tuple[int, str]]] = {}
    current, own, last = None, None, None
    for numbered in enumerate(chain(top[sheet.header.line :], lines), sheet.header.line + 1):
        cells = numbered[1].split(separator, codes + 1)[: codes + 1]
        # A quoted cell before the code may hold the separator.
        if cells[-1:] != current or (codes and '"' in "".join(cells[:-1])):
            row = next(_rows([numbered], sheet), None)
            if row is None:
                continue
            code, current = _code(row.cell(codes)), cells[-1:]
            if code not in countries:
                countries[code] = Territory(row.cell(names), code)
                if wanted(countries[code]):
                    kept[code] = []
            own = kept.get(code)
        last = numbered
        if own is not None:
            own.append(numbered)
    if last is None:
        raise refusal(sheet.name, sheet.header.line, "there are no rows below the header.")
    published.check_whole_rows(replace(sheet, rows=list(_rows([last], sheet))))
    return _Scan(sheet, countries, {code: _whole_rows(own, sheet) for code, own in kept.items()})


def _whole_rows(lines: list[tuple[int, str]], sheet: Sheet) -> Iterator[Row]:
    for row in _rows(lines, sheet):
        if len(row.cells) > len(sheet.header.cells):
            cause = f"this row has {len(row.cells)} cells, but the header has {len(sheet.header.cells)}."
            raise refusal(sheet.name, row.line, cause)
        yield row


def _rows(lines: Iterable[tuple[int, str]], sheet: Sheet) -> Iterator[Row]:
    for number, line in lines:
        if not line.isascii():  # It may not be UTF-8. The empty lines give any message the right number.
            content = line.encode(errors="surrogateescape")
            line = line if content.decode(errors="replace") == line else _decoded(content, number, sheet.name)
        yield from (replace(row, line=number) for row in split_rows([line], sheet.separator))


def _decoded(content: bytes, number: int, name: str) -> str:
    return decode(b"\n" * (number - 1) + content + b"\n", name).strip("\n")


def _lines(path: Path) -> Iterator[str]:
    try:
        with path.open("rb") as file:
            content = io.BufferedReader(gzip.GzipFile(fileobj=file)) if file.peek(2)[:2] == GZIP else file
            encoding = evident_encoding(content.peek(1000)[:1000]) or "utf-8"
            text, rest = io.TextIOWrapper(content, encoding, errors="surrogateescape"), ""
            while piece := text.read(_PIECE):
                *lines, rest = (rest + piece).split("\n")
                if len(rest) > _PIECE:
                    raise refusal(str(path), None, "a line is over a megabyte long, so this is not a table.")
                yield from lines
            yield rest
    except (gzip.BadGzipFile, EOFError, zlib.error, UnicodeError) as error:
        raise refusal(str(path), None, "this file is damaged or cut off. Copy it again.") from error
    except OSError as error:
        raise refusal(str(path), None, f"the file cannot be read ({error.strerror}).") from error


def _name_heading(sheet: Sheet) -> str:
    return next(filter(sheet.has, _NAME_HEADINGS), _NAME_HEADINGS[0 if sheet.has("LocID") else -1])


def _code(text: str) -> str:
    """A spreadsheet may have made 404.0 of 404."""
    return re.sub(r"[.,]0+$", "", text)
