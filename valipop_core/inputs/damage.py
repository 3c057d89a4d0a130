"""Signs that a well-formed table is not what its author meant: faults where that is sure, else doubts."""

import re

import numpy as np
import pandas as pd

from valipop_core.errors import Fault, first_few, quoted
from valipop_core.inputs.document import Document
from valipop_core.inputs.properties import LIFETABLES, ORDERED_BIRTH, Layout, Property
from valipop_core.inputs.tables import OPEN_END, Table
from valipop_core.numerics.arrays import Array
from valipop_core.reading.error_cells import SPREADSHEET_ERROR
from valipop_core.reading.numerals import parse_range
from valipop_core.reading.totals import totals_among

_GARBLED = re.compile("\ufffd|[\xc2\xc3][\x80-\xbf\u0152-\u0192\u2013-\u2122]|\xe2\u20ac")
"""What is left of UTF-8 after some program has opened it in another encoding."""
_LEAST_LAST_AGE = 39
_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}


def in_labels(prop: Property, file: str, rows: pd.DataFrame, columns: pd.DataFrame, values: Array) -> list[Fault]:
    """Names can be any text, so a row of totals would otherwise become the commonest name."""
    faults = []
    if prop.layout.has_named_rows:
        faults += _no_names(file, rows, values.sum(axis=1))
    if prop.layout.has_named_columns:
        faults += _no_names(file, columns, values.sum(axis=0))
    return faults


def _no_names(file: str, labels: pd.DataFrame, sums: Array) -> list[Fault]:
    texts, lines = labels["text"], labels["line"].to_numpy()
    is_total = totals_among(texts, sums)
    if len(sums) > 2 and lines[0] != lines[-1]:
        # A total without a label doubles what should sum to 1, and a blank name with half of the shares does not.
        is_total |= (texts == "").to_numpy() & np.isclose(sums, sums.sum() - sums, rtol=0.02) & (sums > 0.98)
    faults = [
        Fault(file, int(lines[i]), f"{quoted(texts[i])} holds the total of the others. Delete it.")
        for i in np.flatnonzero(is_total)
    ]
    errors = np.flatnonzero(texts.str.fullmatch(SPREADSHEET_ERROR.pattern))
    cause = "{} is a spreadsheet's error, not a name. Mend the cell."
    return faults + first_few((Fault(file, int(lines[i]), cause.format(texts[i])) for i in errors), len(errors))


def doubts(document: Document, table: Table) -> list[Fault]:
    """Warnings of what is allowed but looks like a slip, such as a table for the other sex."""
    found = (_last_row(document, table), _other_sex(document, table), _row_above_data(document, table))
    return [doubt for doubt in (*found, _garbled(document, table)) if doubt]


def _last_row(document: Document, table: Table) -> Fault | None:
    last, is_open = table.rows[-1], table.row_high[-1] == OPEN_END
    ends_early = table.prop.layout.has_ages and table.prop.rows == "ages" and table.row_high[-1] < _LEAST_LAST_AGE
    if table.prop in LIFETABLES and not is_open:
        cause = f"the last row, {last}, also serves all older ages. Was the file cut off? If not, end it with '+'."
    elif table.prop is ORDERED_BIRTH and is_open and table.values[-1].any():
        cause = f"row {last} counts the years of women of every older age. End with a row of zeros."
    elif ends_early and (table.values[-1].any() or document.open_line):
        cause = f"the ages end at {last}. Was the file cut off? If not, end it with a row for all older ages."
    else:
        return None
    return Fault(table.file, document.rows[-1].line, cause)


def _other_sex(document: Document, table: Table) -> Fault | None:
    due = re.search("(fe)?male", table.prop.folder)
    for row in document.fields("SEX") + document.fields("GENDER"):
        if due and _SEXES.get(row.cell(0).lower(), due[0]) != due[0]:
            return Fault(table.file, row.line, f"the sex is {row.cell(0)}, but this folder is for {due[0]}s.")
    return None


def _row_above_data(document: Document, table: Table) -> Fault | None:
    for row in document.header if table.prop.layout.has_ages or table.prop.layout is Layout.BY_YEAR else ():
        if len(row.cells) > 1 and parse_range(row.cells[0]):
            return Fault(table.file, row.line, f"row {row.cells[0]} stands above DATA, so it is not read.")
    return None


def _garbled(document: Document, table: Table) -> Fault | None:
    name = next((name for name in (*table.rows, *table.columns) if not name.isascii() and _GARBLED.search(name)), None)
    if name is None:
        return None
    line = next((row.line for row in document.header + document.rows if name in row.cells), None)
    return Fault(table.file, line, f"{quoted(name)} looks garbled, as after a file is opened in the wrong encoding.")
