"""The log of every change that noise made, and its undoing."""

import csv
import io
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.slips import Copy
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.csv_text import csv_lines, never_formulas

_LABEL = pa.dictionary(pa.int32(), pa.string())
CHANGES = pa.schema(
    [
        ("file", _LABEL),
        ("record", pa.int32()),  # The row in the clean file, from 0.
        ("row", pa.int32()),  # The row in the transcribed file. A lost record has none.
        ("column", _LABEL),  # None for a whole record.
        ("field", _LABEL),
        ("error", _LABEL),
        ("clean", pa.string()),  # The cell as the clean file has it, or a lost record's whole line.
        ("written", pa.string()),
    ]
)


class ChangeLog:
    """Gathers the changes of a run's files as they are made."""

    def __init__(self) -> None:
        self._batches: list[pa.RecordBatch] = []

    def table(self) -> pa.Table:
        return pa.Table.from_batches(self._batches, CHANGES).unify_dictionaries()

    def add_cells(self, file: str, heading: str, clean: pa.Array, copy: Copy, records: Array, first: int) -> None:
        """For a batch that begins at the row `first`. A cell with two errors, such as a full name, is there twice."""
        for field, rows, errors in copy.slips:
            cells = {"clean": _as_in_file(clean.take(rows)), "written": _as_in_file(copy.cells.take(rows))}
            self._add(file, records[first + rows], field, errors, row=first + rows, column=heading, **cells)

    def add_lost(self, file: str, records: Array, cells: Sequence[pa.Array]) -> None:
        self._add(file, records, "record", ERRORS["record"].index("lost"), clean=csv_lines(cells, ending=""))

    def add_duplicates(self, file: str, records: Array, rows: Array) -> None:
        self._add(file, records, "record", ERRORS["record"].index("duplicate"), row=rows)

    def _add(self, file: str, records: Array, field: str, errors: Array | int, **rest: pa.Array | Array | str) -> None:
        count = len(records)
        error = pa.DictionaryArray.from_arrays(np.full(count, errors, np.int32), pa.array(ERRORS[field]))
        given = {"file": f"{file}.csv", "record": records, "field": field, "error": error, **rest}
        if count:
            self._batches.append(pa.record_batch([_column(given.get(f.name), f.type, count) for f in CHANGES], CHANGES))


def _column(value: pa.Array | Array | str | None, kind: pa.DataType, count: int) -> pa.Array:
    if isinstance(value, str):
        return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), pa.array([value]))
    return pa.nulls(count, kind) if value is None else pa.array(value, kind)


def _as_in_file(cells: pa.Array) -> pa.Array:
    return never_formulas(cells.cast(pa.string()).fill_null(""))


def undo_changes(transcribed: str, changes: pa.Table, file: str) -> str:
    """The text of a clean file, from that of the transcribed one. `file` is a path such as census/1881.csv."""
    headings, *rows = csv.reader(io.StringIO(transcribed, newline=""))
    lost, duplicates = {}, set()
    for change in changes.filter(pc.field("file") == file).to_pylist():
        if change["error"] == "lost":
            lost[change["record"]] = next(csv.reader([change["clean"]]))
        elif change["error"] == "duplicate":
            duplicates.add(change["row"])
        else:
            rows[change["row"]][headings.index(change["column"])] = change["clean"]
    kept = (cells for row, cells in enumerate(rows) if row not in duplicates)
    records = (lost.get(record) or next(kept) for record in range(len(rows) - len(duplicates) + len(lost)))
    clean = io.StringIO()
    csv.writer(clean, lineterminator="\n").writerows([headings, *records])
    return clean.getvalue()
