"""Tables whose columns have headings, as spreadsheets and publishers save them."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.limits import MAX_TABLE_BYTES, MAX_TITLE_LINES
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import SEPARATORS, SPACES, Row, check_size, split_rows
from valipop_core.reading.error_cells import SPREADSHEET_ERROR
from valipop_core.reading.numerals import read_counts, read_numbers, why_no_number
from valipop_core.reading.text import read_lines

_LONGEST_HEADER = 100_000
_PUNCTUATION = re.compile(r"""[.,;:!?*'"`()\[\]\u2018-\u201f]|(?<=[^\W\d])[-\u2010-\u2015](?=[^\W\d])""")
"""But not signs, which may be all that tells A+ from A-."""

_FORMULA_START = "(?=[=+@#-])"

Renamed = Callable[[list[str]], list[str]]


class RowLimit(NamedTuple):
    """The most rows that a table may have, what they are, and what to do about more."""

    most: int
    what: str
    advice: str


def keyword(text: str) -> str:
    """What is left of a heading or key without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", text.casefold())


def guarded(label: str) -> str:
    """An apostrophe keeps a label from being a spreadsheet's formula, or a comment."""
    return re.sub(f"^{_FORMULA_START}", "'", label)


def unguarded(label: str) -> str:
    return re.sub(f"^'{_FORMULA_START}", "", label) if label.startswith("'") else label


def label_key(text: str) -> str:
    """The same for one label in any letter case or punctuation. Unlike in a keyword, 1.2 is not 12."""
    return " ".join(_PUNCTUATION.sub(" ", normalize("NFKC", text).casefold()).split()) or text.strip()


@dataclass(frozen=True)
class Sheet:
    """A table of text under a header."""

    name: str
    separator: str
    title: list[str]
    """The lines above the header."""
    header: Row
    rows: list[Row]

    def has(self, heading: str) -> bool:
        return keyword(heading) in map(keyword, self.header.cells)

    def column(self, heading: str) -> int:
        found = [i for i, cell in enumerate(self.header.cells) if keyword(cell) == keyword(heading)]
        if len(found) != 1:
            cause = f"the column {heading} stands twice. Keep one." if found else f"there is no column {heading}."
            raise refusal(self.name, self.header.line, cause)
        return found[0]

    def texts(self, heading: str) -> list[str]:
        column = self.column(heading)
        return [row.cell(column) for row in self.rows]

    def labels(self, heading: str) -> list[str]:
        """With single spaces, and no guarding apostrophe. They are empty if there is no such column."""
        texts = self.texts(heading) if self.has(heading) else [""] * len(self.rows)
        return [unguarded(" ".join(text.split())) for text in texts]

    def groups(self, heading: str) -> list[str]:
        """Labels that rows share, each in its commonest spelling, so that a slip makes no group of its own."""
        counts = Counter(labels := self.labels(heading))
        keys = {label: label_key(label) for label in counts}
        ranked = sorted(counts, key=lambda label: (-counts[label], len(label), label))
        usual = {keys[label]: label for label in reversed(ranked)}
        return [usual[keys[label]] for label in labels]

    def faults(self, heading: str, wrong: Iterable[object], cause: str) -> list[Fault]:
        """For the rows that are `wrong`. In `cause`, {} stands for the cell under the heading."""
        rows = [row for row, is_wrong in zip(self.rows, wrong, strict=True) if is_wrong]
        faults = (Fault(self.name, row.line, cause.format(quoted(row.cell(self.column(heading))))) for row in rows)
        return first_few(faults, len(rows))

    def damaged_labels(self, heading: str) -> list[Fault]:
        texts, article = self.labels(heading), "an" if heading[0] in "aeiou" else "a"
        errors, damaged = map(SPREADSHEET_ERROR.fullmatch, texts), (re.search(r"[\x00-\x1f]", text) for text in texts)
        return [
            *self.faults(heading, errors, f"{{}} is a spreadsheet's error, not {article} {heading}. Mend the cell."),
            *self.faults(heading, damaged, f"the {heading} {{}} holds a damaged character."),
        ]

    def numbers(self, heading: str, whole: bool = False, missing: Collection[str] = (), people: bool = False) -> Array:
        """A text among `missing` gives NaN, and any other that is no number is a fault.

        `people` says that they are numbers of people, which `read_counts` reads.
        """
        texts = self.texts(heading)
        numbers = read_counts(texts, self.separator) if people else read_numbers(texts, whole, self.separator == ";")
        if wrong := [i for i in np.flatnonzero(np.isnan(numbers)) if texts[i] not in missing]:
            faults = (Fault(self.name, self.rows[i].line, f"in {heading}, {why_no_number(texts[i])}") for i in wrong)
            raise InputError(first_few(faults, len(wrong)))
        return numbers


def read_sheet(
    path: Path,
    name: str,
    headings: Sequence[str],
    limit: int = MAX_TABLE_BYTES,
    may_be_empty: bool = False,
    sheet: str | None = None,
    renamed: Renamed = list,
    row_limit: RowLimit | None = None,
) -> Sheet:
    """The table below the first line that has all these headings, which also shows the separator.

    `sheet` names a workbook's sheet, which is needed only if it has several. `renamed` gives a line's cells under
    our own headings, for a table whose columns go by several.
    """
    lines = read_lines(path, name, limit, sheet)
    return sheet_below(lines, name, *find_header(lines, name, headings, renamed), may_be_empty, row_limit)


def sheet_below(
    lines: list[str], name: str, header: Row, separator: str, may_be_empty: bool = False, limit: RowLimit | None = None
) -> Sheet:
    check_size(lines, separator, name)
    rows = list(islice(split_rows(lines, separator, header.line - 1), 1, limit.most + 2 if limit else None))
    if limit and len(rows) > limit.most:
        cause = f"the table has too many {limit.what}, and the limit is {limit.most:,}. {limit.advice}"
        raise refusal(name, rows[-1].line, cause)
    if not rows and not may_be_empty:
        raise refusal(name, header.line, "there are no rows below the header.")
    return within_its_header(Sheet(name, separator, lines[: header.line - 1], header, rows))


def within_its_header(sheet: Sheet) -> Sheet:
    """Refuses rows that have more cells than there are headings."""
    if wide := [row for row in sheet.rows if len(row.cells) > len(sheet.header.cells)]:
        cause = "this row has {} cells, but the header has {}. Put quotes around a cell that holds the separator."
        cause += " Or put commas or tabs between the cells." * (sheet.separator == SPACES)
        faults = (Fault(sheet.name, row.line, cause.format(len(row.cells), len(sheet.header.cells))) for row in wide)
        raise InputError(first_few(faults, len(wide)))
    return sheet


def find_header(lines: Sequence[str], name: str, headings: Sequence[str], renamed: Renamed = list) -> tuple[Row, str]:
    """The header and its separator."""
    due = set(map(keyword, headings))
    top = [(replace(row, cells=renamed(row.cells)), separator) for row, separator in _top_rows(lines)]
    if fitting := [(row, separator) for row, separator in top if due <= set(map(keyword, row.cells))]:
        return min(fitting, key=lambda found: found[1] == SPACES)  # A title may have the headings among its words.
    nearest = max((row for row, _ in top), key=lambda row: len(due & set(map(keyword, row.cells))), default=None)
    present = set(map(keyword, nearest.cells)) if nearest else set()
    absent = ", ".join(heading for heading in headings if keyword(heading) not in present)
    if nearest and due & present:
        raise refusal(name, nearest.line, f"the header {quoted(lines[nearest.line - 1])} lacks {absent}.")
    raise refusal(name, None, f"none of the first {MAX_TITLE_LINES} lines is a header with the columns {absent}.")


def first_row_where(lines: Sequence[str], fits: Callable[[Row], bool]) -> tuple[Row, str] | None:
    """The first row near the top that fits when split at one of the separators, and that separator."""
    return next(((row, separator) for row, separator in _top_rows(lines) if fits(row)), None)


def _top_rows(lines: Sequence[str]) -> list[tuple[Row, str]]:
    top = [line if len(line) <= _LONGEST_HEADER else "" for line in lines[: MAX_TITLE_LINES + 1]]
    rows = [(row, separator) for separator in SEPARATORS for row in split_rows(top, separator)]
    return sorted(rows, key=lambda found: found[0].line)
