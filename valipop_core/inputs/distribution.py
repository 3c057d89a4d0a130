"""Turns one distribution file into a table, or into the list of its faults."""

import re

import numpy as np
import pandas as pd

from valipop_core.errors import Fault, InputError, quoted
from valipop_core.inputs import damage, schemas
from valipop_core.inputs.document import Document, year_in
from valipop_core.inputs.properties import LIFETABLES, SEPARATION, Layout, Property
from valipop_core.inputs.tables import OPEN_END, Table
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import SPACES, Row
from valipop_core.reading.dates import MONTHS, WEEKDAYS
from valipop_core.reading.numerals import parse_number, parse_range, parse_year, read_numbers
from valipop_core.reading.sheets import unguarded

_YEARS = "year", 999
_UNITS = {"months": ("month", 999), "kilometres": ("(?:km|kilometre|kilometer)", OPEN_END - 1)}
"""The word that may follow a range, and its greatest bound."""
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?[eE]\+0?[01]")


def table_of(prop: Property, document: Document) -> Table:
    """The table with its ranges in rising order and its repeated names added up."""
    rows, columns = _rows(prop, document), _columns(prop, document)
    # The cells of a row with the wrong width would only repeat that fault.
    whole_rows = [row for row in document.rows if columns is None or len(row.cells) == len(columns) + 1]
    values, cells = _cells(prop, whole_rows)
    faults = [*_year_faults(prop, document), *_row_faults(prop, document, rows)]
    faults += _column_faults(prop, document, columns)
    faults += schemas.faults_against(schemas.VALUES, cells, document.file)
    if faults or columns is None:
        raise InputError(faults)

    values = values.reshape(len(rows), -1)
    if faults := damage.in_labels(prop, document.file, rows, columns, values):
        raise InputError(faults)
    if values.max() > 1 and not prop.cycle:
        values = _as_shares(prop, values)
    values = values[rows.index][:, columns.index]
    if prop.layout.has_named_rows:
        rows, values = _add_up_repeats(rows, values)
    if prop.layout.has_named_columns:
        columns, by_label = _add_up_repeats(columns, values.T)
        values = by_label.T
    year = None if prop.layout is Layout.BY_YEAR else document.field("YEAR")
    return Table(prop, document.file, year_in(year) if year else None, *_axis(rows), *_axis(columns), values)


def _axis(labels: pd.DataFrame) -> tuple[list[str], Array, Array]:
    return labels["label"].tolist(), labels["low"].to_numpy(np.int64), labels["high"].to_numpy(np.int64)


def _rows(prop: Property, document: Document) -> pd.DataFrame:
    lines, texts = [row.line for row in document.rows], [row.cells[0] for row in document.rows]
    if prop.cycle:
        texts = [_numbered(text, MONTHS if prop.cycle == len(MONTHS) else WEEKDAYS) for text in texts]
    if prop.layout.has_ages:
        return _ranges(lines, texts, prop.rows)
    if prop.layout.has_named_rows:
        return _labels(lines, texts)
    years = list(map(parse_year, texts))
    bounds = np.array(years, dtype=float)
    labels = _labels(lines, texts).assign(label=list(map(str, years)), low=bounds, high=bounds)
    return labels.sort_values("low", kind="stable")


def _numbered(text: str, names: tuple[str, ...]) -> str:
    """A month or a weekday may stand under its name, or the first three letters or more."""
    word = text.lower().rstrip(".")
    return next((str(number) for number, name in enumerate(names, 1) if len(word) > 2 and name.startswith(word)), text)


def _columns(prop: Property, document: Document) -> pd.DataFrame | None:
    if not prop.layout.has_labels:
        return _labels([0], [""])
    labels = document.field("LABELS")
    if labels is None or not labels.cells:
        return None
    if not prop.layout.has_named_columns:
        return _ranges([labels.line] * len(labels.cells), labels.cells, prop.columns)
    # A blank cell at the end is a label only if it has values below it. Otherwise it is padding.
    width = max(len(row.cells) for row in document.rows) - 1
    texts = labels.cells + [""] * min(labels.blanks, width - len(labels.cells))
    return _labels([labels.line] * len(texts), texts)


def _labels(lines: list[int], texts: list[str]) -> pd.DataFrame:
    """`text` is as the file has it, for messages, and `label` is as outputs spell it."""
    return pd.DataFrame({"line": lines, "text": texts, "label": list(map(unguarded, texts)), "low": 0.0, "high": 0.0})


def _ranges(lines: list[int], texts: list[str], what: str) -> pd.DataFrame:
    low, high = np.array([_bounds(text, what) for text in texts], dtype=float).T
    order = np.argsort(low, kind="stable")
    low, high, ordered = low[order], high[order], [texts[i] for i in order]
    # Beside a range that cannot be read, a gap would only be the same fault again.
    gap = np.append(0, low[1:] - high[:-1] - 1) if (high >= low).all() else 0.0
    columns = {"line": np.array(lines)[order], "text": ordered, "label": list(map(_spelled, low, high)), "what": what}
    bounds = {"low": low, "high": high, "span": high - low, "gap": gap, "previous": ["", *ordered[:-1]]}
    return pd.DataFrame(columns | bounds, index=order)


def _bounds(text: str, what: str) -> tuple[float, float]:
    # A spreadsheet shows a column's label as it shows the rates below it.
    text = f"{parse_number(text):g}" if _SCIENTIFIC.fullmatch(text) else text
    unit, greatest = _UNITS.get(what, _YEARS)
    bounds = parse_range(text, unit)
    if bounds is None or max(bounds[0], bounds[1] or 0) > greatest:
        return np.nan, np.nan
    return bounds[0], OPEN_END if bounds[1] is None else bounds[1]


def _spelled(low: float, high: float) -> str:
    return f"{low:g}+" if high == OPEN_END else f"{low:g}" if low == high else f"{low:g}-{high:g}"


def _cells(prop: Property, rows: list[Row]) -> tuple[Array, pd.DataFrame]:
    """Every value, row after row, alone and with its place."""
    texts = [text for row in rows for text in row.cells[1:]]
    values = read_numbers(texts, small=True)
    counts = _counts(prop, texts, values, len(rows)) if prop.shares and (values > 1).any() else None
    values = values if counts is None else counts
    lines = np.repeat(np.array([row.line for row in rows], int), [len(row.cells) - 1 for row in rows])
    columns = {"line": lines, "text": pd.Series(texts, dtype=object), "value": values, "shares": prop.shares}
    bounded = values if counts is None and not prop.cycle else np.minimum(values, 1)
    return values, pd.DataFrame(columns | {"bounded": bounded, "season": bool(prop.cycle)})


def _counts(prop: Property, texts: list[str], values: Array, rows: int) -> Array | None:
    """Shares may be given as whole counts, or as percentages that sum to 100. Any other value above 1 is a slip."""
    counts = read_numbers(texts, whole=True)
    if (counts[~np.isnan(values)] % 1 == 0).all():
        return counts
    totals = _totals(prop, values.reshape(rows, -1)) if len(values) % rows == 0 else np.array(np.nan)
    return values if (np.isclose(totals, 100, rtol=0.01) | (totals == 0)).all() else None


def _totals(prop: Property, values: Array) -> Array:
    return np.asarray(values.sum(axis=1 if prop.layout.has_labels else 0, keepdims=True))


def _as_shares(prop: Property, counts: Array) -> Array:
    totals = _totals(prop, counts / counts.max())
    return np.asarray(counts / counts.max() / np.where(totals > 0, totals, 1))


def _year_faults(prop: Property, document: Document) -> list[Fault]:
    if prop.layout is Layout.BY_YEAR:
        return []
    try:
        year = document.field("YEAR")
    except InputError as error:
        return error.faults
    if year is None:
        return [Fault(document.file, None, "no line above DATA gives the YEAR to which this table applies. Add one.")]
    if year_in(year) is None:
        return [Fault(document.file, year.line, f"{quoted(' '.join(year.cells))} is not a year, such as 1900.")]
    return []


def _row_faults(prop: Property, document: Document, rows: pd.DataFrame) -> list[Fault]:
    if prop.layout is Layout.BY_YEAR:
        return schemas.faults_against(schemas.YEARS, rows, document.file)
    if not prop.layout.has_ages:
        return []
    faults, last = (
        _range_faults(rows, 1 if prop.cycle else 0 if prop in LIFETABLES else None, document.file),
        rows.iloc[-1],
    )
    if prop.cycle and not faults and not (last["low"] <= prop.cycle and last["high"] in (prop.cycle, OPEN_END)):
        return [
            Fault(document.file, int(last["line"]), f"{prop.rows} end at {last['text']}, but must end at {prop.cycle}.")
        ]
    return faults


def _column_faults(prop: Property, document: Document, columns: pd.DataFrame | None) -> list[Fault]:
    file = document.file
    if columns is None:
        return [Fault(file, None, "no line above DATA gives the LABELS of the columns. Add one.")]
    if prop.layout.has_named_columns and document.separator == SPACES:
        cause = "spaces separate these cells, but labels hold spaces too. Use tabs, commas or semicolons."
        return [Fault(file, document.rows[0].line, cause)]
    faults = schemas.faults_against(schemas.ROWS, _widths(prop, document, len(columns)), file)
    if prop.layout is Layout.BY_AGE_AND_RANGE:
        # Only couples with children separate, so a separation table may start its columns from 0 without harm.
        first = None if prop is SEPARATION and columns["low"].iloc[0] == 0 else prop.first_column
        faults += _range_faults(columns, first, file)
    if prop.labels and (unknown := [text for text in columns["text"] if text.lower() not in prop.labels]):
        cause = f"{quoted(unknown[0])} is not one of this table's LABELS, which are {', '.join(prop.labels)}."
        faults.append(Fault(file, int(columns["line"].iloc[0]), cause))
    return faults


def _range_faults(ranges: pd.DataFrame, start: int | None, file: str) -> list[Fault]:
    faults, first = schemas.faults_against(schemas.RANGES, ranges, file), ranges.iloc[0]
    if faults or start is None or first["low"] == start:
        return faults
    return [Fault(file, int(first["line"]), f"{first['what']} start at {first['text']}, but must start at {start}.")]


def _widths(prop: Property, document: Document, due: int) -> pd.DataFrame:
    lines, texts = np.array([row.line for row in document.rows]), [row.cells[0] for row in document.rows]
    widths = np.array([len(row.cells) - 1 for row in document.rows])
    # A decimal comma splits a number into two cells without points.
    split = [document.separator == "," and "." not in "".join(row.cells) for row in document.rows]
    context = {"cut": lines == document.open_line, "split": split, "lifetable": prop in LIFETABLES}
    return pd.DataFrame({"line": lines, "text": texts, "width": widths, "surplus": widths - due} | context)


def _add_up_repeats(labels: pd.DataFrame, values: Array) -> tuple[pd.DataFrame, Array]:
    """Labels also come out sorted, so that reordering a file changes nobody's name."""
    position, _ = pd.factorize(labels["label"], sort=True)
    _, first = np.unique(position, return_index=True)
    totals = np.zeros((len(first), values.shape[1]))
    np.add.at(totals, position, values)
    return labels.iloc[first], totals
