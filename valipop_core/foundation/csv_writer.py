"""CSV written with Arrow, in batches.

Arrow's own writer quotes all text or none. Scripts written for the Java program expect quotes only where
RFC 4180 needs them, so fields are escaped here and joined by Arrow.
"""

from collections.abc import Iterable, Sequence
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.foundation.files import PathLike, whole_file

_FORMULA = r"^[=+\-@\t\r]"
_HARMLESS = r"^[+\-]?[0-9]*\.?[0-9]*$"
_NEEDS_QUOTES = r'[",\r\n]'


def write_csv(headings: Sequence[str], batches: Iterable[Sequence[pa.Array]], path: PathLike) -> None:
    """Each batch holds one array for each heading. A null is written as an empty field."""
    with whole_file(path) as scratch, scratch.open("wb") as file:
        _write_rows([pa.array([heading]) for heading in headings], file)
        for columns in batches:
            _write_rows(columns, file)


def write_table_as_csv(table: pa.Table, path: PathLike) -> None:
    write_csv(table.column_names, (batch.columns for batch in table.to_batches()), path)


def csv_line(fields: Iterable[str]) -> str:
    return ",".join(_escaped(pa.array(fields, pa.string())).to_pylist())


def _write_rows(columns: Sequence[pa.Array], file: BinaryIO) -> None:
    if len(columns[0]) == 0:
        return
    fields = pc.binary_join_element_wise(*map(_as_field, columns), ",", null_handling="replace")
    lines = pc.binary_join_element_wise(fields, "", "\n")
    _, offsets, text = lines.buffers()
    file.write(text[: int(np.frombuffer(offsets, np.int32)[len(lines)])])


def _as_field(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return _as_field(column.dictionary).take(column.indices)
    text = column.cast(pa.string())
    return text if pa.types.is_primitive(column.type) else _escaped(text)


def _escaped(text: pa.Array) -> pa.Array:
    # A spreadsheet would run a name such as =A1; after an apostrophe it stays text.
    formula = pc.and_not(pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _HARMLESS))
    text = pc.if_else(formula, pc.binary_join_element_wise("'", text, ""), text)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, _NEEDS_QUOTES), quoted, text)
