"""What the readers of published tables share: finding the files, and reading and checking their cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from valipop_core.errors import Fault, InputError, ValipopError, first_few, quoted, refusal
from valipop_core.importers.mortality import OLD_AGE, Deaths
from valipop_core.importers.spans import Ages, Years, ages_in, runs_of
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import SPACES, Row
from valipop_core.reading.numerals import looks_like_date, read_counts, read_numbers, why_no_number
from valipop_core.reading.sheets import Sheet, keyword
from valipop_core.reading.text import users_files

OLDEST_GROUP = 100
"""A published table of deaths or of people reaches at least this age."""
FERTILE_AGES = 15, 44
"""One of fertility covers at least these."""

_MISSING = ("", ".", "..", "...", "\u2026", ":", "-", "[X]", "[Z]", "NA", "N/A", "NAN")
_HIGHEST_DEATH_RATE = 2
"""Below OLD_AGE. The worst on record, of infants in an epidemic, is about 1."""

Value = TypeVar("Value")


class Source(NamedTuple):
    """A file to import."""

    path: Path
    named: bool
    """By the user, and so an error if it is of no use. A folder may hold anything."""


def sources_in(paths: Iterable[Path]) -> list[Source]:
    sources: dict[Path, Source] = {}
    for path in paths:
        if not path.exists():
            raise ValipopError(f"{path}: there is no such file or folder.")
        found = [Source(file, False) for file in users_files(path)] if path.is_dir() else [Source(path, True)]
        if not found:
            raise ValipopError(f"{path}: this folder has no files. Its subfolders are not searched.")
        sources |= {source.path.resolve(): source for source in found}
    return list(sources.values())


def check_whole_rows(sheet: Sheet) -> None:
    """A short row has empty last cells, unless spaces separate the cells or the file stops before their separators."""
    for row in sheet.rows if sheet.separator == SPACES else sheet.rows[-1:]:
        if len(row.cells) + row.blanks + row.padding < len(sheet.header.cells):
            cause = f"this row has {len(row.cells)} cells, but the header has {len(sheet.header.cells)}."
            raise refusal(sheet.name, row.line, f"{cause} If the file was cut off, copy it again.")


def above_footnotes(file: str, rows: list[Row], end: int, notes: list[str]) -> list[Row]:
    if footnotes := rows[end:]:
        first = quoted(" ".join(footnotes[0].cells).strip())
        notes.append(f"{file}: left out the footnotes from line {footnotes[0].line} on, which start with {first}.")
    return rows[:end]


def columns_note(sheet: Sheet, read: Iterable[str]) -> str:
    """Tells the user which columns were read, by their headings, and which were not."""
    keywords = set(map(keyword, read))
    used, unused = (
        [cell for cell in sheet.header.cells if cell and (keyword(cell) in keywords) == wanted]
        for wanted in (True, False)
    )
    return f"{sheet.name}: read the columns {', '.join(used)}{'; left out ' * bool(unused)}{', '.join(unused)}."


def read_values(sheet: Sheet, columns: Sequence[int], counts: bool = False) -> Array:
    """By row and column, with NaN where the publisher gives none."""
    texts = [row.cell(column) for row in sheet.rows for column in columns]
    # No rate reaches a thousand, which settles what 1,051 means.
    values = read_counts(texts, sheet.separator) if counts else read_numbers(texts, small=True)
    check_values(sheet.name, [row for row in sheet.rows for _ in columns], texts, values)
    return values.reshape(-1, len(columns))


def check_values(name: str, rows: Sequence[Row], texts: Sequence[str], values: Array) -> None:
    """Each text, in its row, gave a number that is not negative, or says that there is none."""
    if wrong := [i for i in np.flatnonzero(~(values >= 0)).tolist() if texts[i].upper() not in _MISSING]:
        faults = (Fault(name, rows[i].line, why_unusable(texts[i], values[i])) for i in wrong)
        raise InputError(first_few(faults, len(wrong)))


def why_unusable(text: str, value: float) -> str:
    """The cause to give for a cell whose value is negative or is no number."""
    return f"{text} is negative." if value < 0 else why_no_number(text)


def read_ages(sheet: Sheet, heading: str = "age") -> list[Ages]:
    return read_labels(sheet, heading, ages_in, "an age, such as 7, 5-9 or 85+")


def read_labels(sheet: Sheet, heading: str, read: Callable[[str], Value | None], what: str) -> list[Value]:
    """A column of labels such as ages, each read by `read`. `what` tells the user what one looks like."""
    return labels_in(sheet.name, sheet.rows, sheet.texts(heading), read, what)


def labels_in(
    name: str, rows: Sequence[Row], texts: Sequence[str], read: Callable[[str], Value | None], what: str
) -> list[Value]:
    """As `read_labels`, for a text from each of these rows."""
    labels = {text: label for text in set(texts) if (label := read(text)) is not None}
    if wrong := [(row, text) for row, text in zip(rows, texts, strict=True) if text not in labels]:
        faults = (Fault(name, row.line, f"{quoted(text)} is not {what}.{_hint(text)}") for row, text in wrong)
        raise InputError(first_few(faults, len(wrong)))
    return [labels[text] for text in texts]


def _hint(text: str) -> str:
    return " A spreadsheet has turned it into a date: use the file as it was published." * looks_like_date(text)


def check_ages(name: str, groups: Sequence[tuple[Ages, Row]], start_by: int, reach: int) -> None:
    """The groups, in rising order, leave no gap, do not overlap, and cover the ages that the table needs."""
    for (earlier, _), (later, row) in pairwise(groups):
        if earlier.high is None or later.low <= earlier.high:
            raise refusal(name, row.line, f"ages {later} overlap {earlier}. Each age has one row.")
        if later.low > earlier.high + 1:
            missing = Ages(earlier.high + 1, later.low - 1)
            raise refusal(name, row.line, f"ages {earlier} are followed by {later}, so {missing} has no row.")
    (first, top), (last, bottom) = groups[0], groups[-1]
    if first.low > start_by:
        raise refusal(name, top.line, f"ages start at {first}, but must start by {start_by}.")
    if last.high is not None and last.high < reach:
        raise refusal(name, bottom.line, f"ages stop at {last}, so rows are missing or the file was cut off.")


def deaths_in(name: str, groups: Sequence[tuple[Ages, Row]], values: Array) -> list[Deaths] | None:
    """From rates, and probabilities in any second column. None if a rate is missing before old age."""
    deaths = []
    for (ages, row), cells in zip(groups, values.tolist(), strict=True):
        known = [None if np.isnan(value) else value for value in cells]
        group = Deaths(Ages(ages.low, None) if ages == groups[-1][0] else ages, *known)
        if ages.low < OLD_AGE and (group.rate or 0) > _HIGHEST_DEATH_RATE:
            raise refusal(name, row.line, f"a death rate of {group.rate:g} is too high. Give it for one person.")
        if (group.probability or 0) > 1:
            raise refusal(name, row.line, f"the probability {group.probability:g} is above 1.")
        deaths.append(group)
    young = [group.rate for group in deaths if group.ages.low < OLD_AGE]
    return deaths if any(young) and None not in young else None


def complete(name: str, tables: Mapping[Years, Value | None], notes: list[str]) -> dict[Years, Value]:
    """Without the years that have missing values, which are None."""
    kept = {years: table for years, table in tables.items() if table is not None}
    if not kept:
        raise refusal(name, None, "every year has missing values.")
    for earlier, later in pairwise(sorted(kept)):
        if later.first <= earlier.last:
            raise refusal(name, None, f"the years {earlier} and {later} overlap.")
    if lacking := runs_of(tables.keys() - kept.keys()):
        notes.append(f"{name}: left out {', '.join(map(str, lacking))}, where values are missing.")
    return kept
