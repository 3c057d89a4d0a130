"""Columns as the text of a CSV file.

Arrow's own writer quotes all text or none. Scripts written for the Java program expect quotes only where
RFC 4180 needs them, so fields are escaped here and joined by Arrow.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import Array

_FORMULA_STARTS = "=+-@\t\r"
_HARMLESS = r"^[+\-]?[0-9]*\.?[0-9]*$"
_NEED_QUOTES = '",\r\n'


def csv_lines(columns: Sequence[pa.Array], ending: str = "\n") -> pa.Array:
    """A line for each row. A null is an empty field."""
    # Records give one id under many headings.
    made = {key: _as_field(column) for key, column in {id(column): column for column in columns}.items()}
    *fields, last = (made[id(column)] for column in columns)
    ended = pc.binary_join_element_wise(last, ending, "", null_handling="replace")
    return pc.binary_join_element_wise(*fields, ended, ",", null_handling="replace")


def _as_field(column: pa.Array) -> pa.Array:
    """Each value as it stands between the commas."""
    if pa.types.is_dictionary(column.type):
        return _as_field(column.dictionary).take(column.indices)
    text = column.cast(pa.string())
    return text if pa.types.is_primitive(column.type) else escaped(text)


def never_formulas(text: pa.Array) -> pa.Array:
    """A spreadsheet would run a name such as =A1; after an apostrophe it stays text."""
    starts, content = bytes_of(text)
    # Patterns are slow, so each runs only if the bytes show that it might match.
    if not len(content) or not _marks_in(content.take(starts, mode="clip"), _FORMULA_STARTS):
        return text
    formula = pc.is_in(pc.utf8_slice_codeunits(text, 0, 1), pa.array(list(_FORMULA_STARTS)))
    formula = pc.and_not(formula, pc.match_substring_regex(text, _HARMLESS))
    return pc.if_else(formula, pc.binary_join_element_wise("'", text, ""), text)


def as_typed(text: pa.Array) -> pa.Array:
    """Without the apostrophes that `never_formulas` added."""
    bare = pc.utf8_slice_codeunits(text, 1)
    return pc.if_else(pc.fill_null(pc.equal(never_formulas(bare), text), False), bare, text)


def escaped(text: pa.Array) -> pa.Array:
    """As fields, in quotes only where RFC 4180 needs them."""
    text = never_formulas(text)
    marks = _marks_in(bytes_of(text)[1], _NEED_QUOTES)
    if not marks:
        return text
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""') if '"' in marks else text, '"', "")
    return pc.if_else(reduce(pc.or_, (pc.match_substring(text, mark) for mark in marks)), quoted, text)


def _marks_in(content: Array, marks: str) -> list[str]:
    present = content.tobytes()
    return [mark for mark in marks if mark.encode() in present]


def bytes_of(text: pa.Array) -> tuple[Array, Array]:
    """Where each value starts, and all values one after another."""
    _, offsets, content = text.buffers()
    edges = np.frombuffer(offsets, np.int32)[text.offset : text.offset + len(text) + 1]
    return edges[:-1] - edges[0], np.frombuffer(content, np.uint8)[edges[0] : edges[-1]]
