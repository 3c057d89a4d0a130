"""What a table's header says of its origin, which settles doubts about its values."""

import zlib
from collections.abc import Iterable
from dataclasses import replace

from valipop_core.inputs.document import Document
from valipop_core.inputs.tables import Table
from valipop_core.reading.numerals import parse_range


def checksum_of(values: Iterable[str]) -> str:
    """An import writes it, so that a file which was only taken as a pattern for other values does not pass for one."""
    return f"crc{zlib.crc32(' '.join(values).encode()):08x}"


def with_origin(table: Table, document: Document) -> Table:
    period = next((parse_range(" ".join(row.cells)) for row in document.fields("PERIOD")), None)
    values = (value for row in document.rows for value in row.cells[1:])
    as_imported = any(row.cell(0) == checksum_of(values) for row in document.fields("CHECKSUM"))
    return replace(table, period=period, as_imported=as_imported)
