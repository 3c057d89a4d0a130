"""Reads the table that gives each occupation its class, and says what else is known of it."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.inputs.properties import CLASSES, OCCUPATIONS
from valipop_core.inputs.tables import Table
from valipop_core.limits import MAX_CLASSES, MAX_TITLES
from valipop_core.numerics.arrays import Array
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import RowLimit, Sheet, keyword, label_key, read_sheet

KINDS = ("work", "school", "unpaid")
SHARES = ("service", "employs", "inherited")
TRAITS = ("kind", *SHARES)
"""The table's first columns, with NaN for a blank, and a kind's place in KINDS. Then each class has one, of 0 and 1."""
_NEEDED = ("occupation", "class")
_YES_AND_NO = {"yes": "1", "true": "1", "no": "0", "false": "0"}
_BLANKS = ("-", "\u2013", "\u2014", ".", "?", "na", "n/a")
"""As people, Stata and R write what is missing."""
_MOST_LISTED = 100
_LIMIT = RowLimit(MAX_TITLES, "occupations", "Join similar ones.")


def title_key(title: str) -> str:
    """Titles match in any letter case and punctuation."""
    return label_key(title)


def read_classes(path: Path, file: str) -> tuple[Table, list[Fault]]:
    """A row for each title, and the warnings."""
    sheet = read_sheet(path, file, _NEEDED, CLASSES.most_bytes, row_limit=_LIMIT)
    titles, classes = sheet.labels("occupation"), _optional(sheet.groups("class"))
    names = list(dict.fromkeys(filter(None, classes)))
    if len(names) > MAX_CLASSES:
        cause = f"the table has {len(names):,} classes, and the limit is {MAX_CLASSES:,}. {_LIMIT.advice}"
        raise refusal(file, None, cause)
    faults = sheet.faults("occupation", (not title for title in titles), "the occupation is missing.")
    faults += sheet.damaged_labels("occupation") + sheet.damaged_labels("class")
    traits = [_kinds(sheet, faults), *(_shares(sheet, heading, faults) for heading in SHARES)]
    values = np.column_stack([*traits, np.array(classes, object)[:, None] == np.array(names, object)])
    if faults := faults + _contradictions(sheet, titles, values):
        raise InputError(faults)
    columns = [*TRAITS, *names]
    no_rows, no_columns = np.zeros(len(titles), int), np.zeros(len(columns), int)
    table = Table(CLASSES, file, None, titles, no_rows, no_rows, columns, no_columns, no_columns, values)
    return table, _unread_columns(sheet)


def _optional(texts: list[str]) -> list[str]:
    return ["" if text.casefold() in _BLANKS else text for text in texts]


def _kinds(sheet: Sheet, faults: list[Fault]) -> Array:
    texts = [label_key(text) for text in _optional(sheet.labels("kind"))]
    cause = f"the kind {{}} is none of {', '.join(KINDS)}."
    faults += sheet.faults("kind", (text and text not in KINDS for text in texts), cause)
    return np.array([KINDS.index(text) if text in KINDS else np.nan for text in texts])


def _shares(sheet: Sheet, heading: str, faults: list[Fault]) -> Array:
    texts = [_YES_AND_NO.get(label_key(text), text) for text in _optional(sheet.labels(heading))]
    shares = read_numbers(texts, small=True)
    wrong = (text and not 0 <= share <= 1 for text, share in zip(texts, shares, strict=True))
    faults += sheet.faults(heading, wrong, f"in {heading}, {{}} is not a share from 0 to 1, nor yes or no.")
    return shares


def _contradictions(sheet: Sheet, titles: list[str], values: Array) -> list[Fault]:
    """A title may stand twice, as it would in lists of men's and of women's work, if its rows agree."""
    firsts: dict[str, int] = {}
    faults = []
    for row, title in enumerate(titles):
        first = firsts.setdefault(title_key(title), row)
        if title and first != row and not np.array_equal(values[first], values[row], equal_nan=True):
            cause = f"{quoted(title)} stands here and, with other values, in line {sheet.rows[first].line}. Keep one."
            faults.append(Fault(sheet.name, sheet.rows[row].line, cause))
    return first_few(faults, len(faults))


def _unread_columns(sheet: Sheet) -> list[Fault]:
    unread = [cell for cell in sheet.header.cells if cell and keyword(cell) not in (*_NEEDED, *TRAITS)]
    cause = f"these columns are not read: {quoted(', '.join(unread))}. The optional ones are {', '.join(TRAITS)}."
    return [Fault(sheet.name, sheet.header.line, cause)] if unread else []


def unclassified(tables: Iterable[Table]) -> list[Fault]:
    """A warning for the titles of the other tables that the classes lack."""
    tables = list(tables)
    classes = next((table for table in tables if table.prop is CLASSES), None)
    if classes is None:
        return []
    known = {"", *map(title_key, classes.rows)}
    titles = dict.fromkeys(title for table in tables if table.prop in OCCUPATIONS for title in table.columns)
    lacking = [quoted(title) for title in titles if title_key(title) not in known]
    listed = ", ".join(lacking[:_MOST_LISTED]) + f" and {len(lacking) - _MOST_LISTED:,} more" * (
        len(lacking) > _MOST_LISTED
    )
    return [Fault(classes.file, None, f"these occupations have no row, and so no class: {listed}.")] if lacking else []
