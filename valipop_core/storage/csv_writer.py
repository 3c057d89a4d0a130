"""CSV written with Arrow, in batches.

Arrow's own writer quotes all text or none. Scripts written for the Java program expect quotes only where
RFC 4180 needs them, so fields are escaped here and joined by Arrow.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.long_tables import Batched
from valipop_core.storage.files import PathLike, write_bytes

_FORMULA_STARTS = "=+-@\t\r"
_HARMLESS = r"^[+\-]?[0-9]*\.?[0-9]*$"
_NEED_QUOTES = '",\r\n'


def write_csv(table: Batched | pa.Table, path: PathLike) -> None:
    """A null is written as an empty field."""
    write_bytes(csv_bytes(table), path)


def write_csvs(tables: Mapping[str, Batched | pa.Table], folder: PathLike) -> None:
    """Each table becomes a file with its name, such as birth_records.csv."""
    for name, table in tables.items():
        write_csv(table, Path(folder, f"{name}.csv"))


def csv_bytes(table: Batched | pa.Table) -> Iterator[memoryview]:
    """The file's content, piece by piece."""
    if not isinstance(table, Batched):
        table = Batched(table.column_names, (batch.columns for batch in table.to_batches()))
    batches = chain([[pa.array([heading]) for heading in table.headings]], table.batches)
    return (_lines(columns) for columns in batches if len(columns[0]))


def csv_line(fields: Iterable[str]) -> str:
    """One row, without its line ending."""
    return ",".join(_escaped(pa.array(fields, pa.string())).to_pylist())


def _lines(columns: Sequence[pa.Array]) -> memoryview:
    # Records give one id under many headings.
    made = {key: _as_field(column) for key, column in {id(column): column for column in columns}.items()}
    *fields, last = (made[id(column)] for column in columns)
    ended = pc.binary_join_element_wise(last, "\n", "", null_handling="replace")
    return _bytes_of(pc.binary_join_element_wise(*fields, ended, ",", null_handling="replace"))[1].data


def _as_field(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return _as_field(column.dictionary).take(column.indices)
    text = column.cast(pa.string())
    return text if pa.types.is_primitive(column.type) else _escaped(text)


def _escaped(text: pa.Array) -> pa.Array:
    """Patterns are slow, so each runs only if the bytes show that it might match."""
    starts, content = _bytes_of(text)
    present = content.tobytes()
    if np.isin(content[starts[starts < len(content)]], list(_FORMULA_STARTS.encode())).any():
        # A spreadsheet would run a name such as =A1; after an apostrophe it stays text.
        formula = pc.is_in(pc.utf8_slice_codeunits(text, 0, 1), pa.array(list(_FORMULA_STARTS)))
        formula = pc.and_not(formula, pc.match_substring_regex(text, _HARMLESS))
        text = pc.if_else(formula, pc.binary_join_element_wise("'", text, ""), text)
    marks = [mark for mark in _NEED_QUOTES if mark.encode() in present]
    if not marks:
        return text
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""') if '"' in marks else text, '"', "")
    return pc.if_else(reduce(pc.or_, (pc.match_substring(text, mark) for mark in marks)), quoted, text)


def _bytes_of(text: pa.Array) -> tuple[Array, Array]:
    """Where each value starts, and all values one after another."""
    _, offsets, content = text.buffers()
    edges = np.frombuffer(offsets, np.int32)[text.offset : text.offset + len(text) + 1]
    return edges[:-1] - edges[0], np.frombuffer(content, np.uint8)[edges[0] : edges[-1]]
