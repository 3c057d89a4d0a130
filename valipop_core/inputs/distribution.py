"""Turns one distribution file into a table, or into the list of its faults."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from valipop_core.foundation.arrays import Array
from valipop_core.foundation.errors import Fault, InputError
from valipop_core.inputs import schemas
from valipop_core.inputs.document import Document, read_document
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE, SEPARATION, Layout, Property
from valipop_core.inputs.tables import OPEN_END, Table

_RANGE = re.compile(r"([0-9]{1,3})\s*(?:[-\u2010-\u2015\u2212]\s*([0-9]{1,3})|(\+))?")
_YEAR = re.compile(r"[0-9]{1,4}")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def read_distribution(prop: Property, path: Path, file: str) -> Table:
    """The table with its ranges in rising order and its repeated names added up."""
    document = read_document(path, file)
    columns, rows = _columns(prop, document), _rows(prop, document)
    faults = [
        *_year_faults(prop, document),
        *_label_faults(prop, file, rows, columns),
        *schemas.faults_against(schemas.ROWS, _widths(document, len(columns)), file),
    ]
    cells = _cells(document)
    faults += schemas.faults_against(schemas.VALUES, cells, file)
    if faults:
        raise InputError(faults)

    values = cells["value"].to_numpy().reshape(len(rows), -1)[rows.index][:, columns.index]
    if prop.layout.has_named_rows:
        rows, values = _add_up_repeats(rows, values)
    if prop.layout.has_named_columns:
        columns, by_label = _add_up_repeats(columns, values.T)
        values = by_label.T
    year = int(document.year.cells[0]) if document.year and prop.layout is not Layout.BY_YEAR else None
    return Table(prop, file, year, *_axis(rows), *_axis(columns), values)


def _axis(labels: pd.DataFrame) -> tuple[list[str], Array, Array]:
    return labels["text"].tolist(), labels["low"].to_numpy(np.int64), labels["high"].to_numpy(np.int64)


def _year_faults(prop: Property, document: Document) -> list[Fault]:
    if prop.layout is Layout.BY_YEAR:
        return []
    if document.year is None:
        return [Fault(document.file, None, "no line above DATA gives the YEAR to which this table applies.")]
    text = " ".join(document.year.cells).strip()
    return [] if _YEAR.fullmatch(text) else [Fault(document.file, document.year.number, f"{text!r} is not a year.")]


def _rows(prop: Property, document: Document) -> pd.DataFrame:
    lines, texts = [row.number for row in document.rows], [row.cells[0] for row in document.rows]
    if prop.layout.has_ages:
        return _ranges(lines, texts, "ages")
    if prop.layout.has_named_rows:
        return _labels(lines, texts)
    years = [float(text) if _YEAR.fullmatch(text) else np.nan for text in texts]
    return _labels(lines, texts).assign(low=years, high=years).sort_values("low", kind="stable")


def _columns(prop: Property, document: Document) -> pd.DataFrame:
    if not prop.layout.has_labels:
        return _labels([0], [""])
    if document.labels is None or not any(document.labels.cells):
        raise InputError([Fault(document.file, None, "no line above DATA gives the LABELS of the columns.")])
    texts = document.labels.cells
    if prop.layout.has_named_columns:
        return _labels([document.labels.number] * len(texts), texts)
    while not texts[-1]:
        texts = texts[:-1]
    return _ranges([document.labels.number] * len(texts), texts, prop.columns)


def _labels(lines: list[int], texts: list[str]) -> pd.DataFrame:
    return pd.DataFrame({"line": lines, "text": texts, "low": 0.0, "high": 0.0})


def _ranges(lines: list[int], texts: list[str], what: str) -> pd.DataFrame:
    low, high = np.array([_bounds(text) for text in texts], dtype=float).T
    ranges = _labels(lines, texts).assign(what=what, low=low, high=high, span=high - low)
    ranges = ranges.sort_values("low", kind="stable")
    gap = ranges["low"] - ranges["high"].shift() - 1
    # Beside a range that cannot be read, a gap would only be the same fault again.
    readable = bool((ranges["span"] >= 0).all())
    return ranges.assign(previous=ranges["text"].shift(), gap=gap if readable else 0.0)


def _bounds(text: str) -> tuple[float, float]:
    match = _RANGE.fullmatch(text)
    if not match:
        return np.nan, np.nan
    return int(match[1]), OPEN_END if match[3] else int(match[2] or match[1])


def _label_faults(prop: Property, file: str, rows: pd.DataFrame, columns: pd.DataFrame) -> list[Fault]:
    faults = []
    if prop.layout is Layout.BY_YEAR:
        faults += schemas.faults_against(schemas.YEARS, rows, file)
    if prop.layout.has_ages:
        first_age = 0 if prop in (FEMALE_LIFETABLE, MALE_LIFETABLE) else None
        faults += schemas.faults_against(schemas.RANGES, rows, file) or _start_faults(rows, first_age, file)
    if prop.layout is Layout.BY_AGE_AND_RANGE:
        # Every couple has a child, so a separation table may start its columns from 0 without harm.
        first = None if prop is SEPARATION and columns["low"].iloc[0] == 0 else prop.first_column
        faults += schemas.faults_against(schemas.RANGES, columns, file) or _start_faults(columns, first, file)
    return faults


def _start_faults(ranges: pd.DataFrame, start: int | None, file: str) -> list[Fault]:
    first = ranges.iloc[0]
    if start is None or first["low"] == start:
        return []
    return [Fault(file, int(first["line"]), f"{first['what']} start at {first['text']}, but must start at {start}.")]


def _widths(document: Document, due: int) -> pd.DataFrame:
    rows = [(row.number, row.cells[0], len(row.cells) - 1, len(row.cells) - 1 - due) for row in document.rows]
    return pd.DataFrame(rows, columns=["line", "text", "width", "surplus"])


def _cells(document: Document) -> pd.DataFrame:
    cells = [
        (row.number, text, float(text) if _NUMBER.fullmatch(text) else np.nan)
        for row in document.rows
        for text in row.cells[1:]
    ]
    return pd.DataFrame(cells, columns=["line", "text", "value"]).astype({"line": int, "value": float})


def _add_up_repeats(labels: pd.DataFrame, values: Array) -> tuple[pd.DataFrame, Array]:
    """Labels also come out sorted, so that reordering a file changes nobody's name."""
    _, first, position = np.unique(labels["text"].to_numpy(object), return_index=True, return_inverse=True)
    totals = np.zeros((len(first), values.shape[1]))
    np.add.at(totals, position, values)
    return labels.iloc[first], totals
