"""The records as a linker sees them: in another order, without ids, and with the errors of the transcribed ones.

The errors are not made again. They are taken from the log of changes.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.noise.kinds import FIELDS_OF
from valipop_core.noise.originals import Entries, Original
from valipop_core.noise.profile import Profile
from valipop_core.noise.transcription import clerk_for, copied
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.csv_text import as_typed
from valipop_core.numerics.long_tables import Batched
from valipop_core.records.kinds import Kind
from valipop_core.records.values import with_cells
from valipop_core.records.vital import table_of_records

LOGGED = ["file", "row", "column", "written"]
"""The columns of the log that are needed."""


class Noise(NamedTuple):
    profile: Profile
    changes: Callable[[], pa.Table]
    """Gives the log, which only the blind records need."""


def blind_records(original: Original, entries: Entries, order: Array, first_id: int, noise: Noise | None) -> Batched:
    """`order` gives, for each blind record in turn, its row among the transcribed ones. `entries` are in that order."""
    kept = [column for column in original.columns if column.kind != Kind.ID]
    blind = replace(original, columns=[replace(column, value=column.blind_value or column.value) for column in kept])

    def batches() -> Iterator[list[pa.Array]]:
        first, changes = 0, _Changes(noise.changes(), f"{original.path}.csv", order) if noise else None
        clean = table_of_records(original.kind, original.subjects.rows(entries.records), blind.columns).batches
        for cells, own in zip(clean, _with_own_errors(blind, entries, noise), strict=False):
            if changes:
                cells = [changes.made(column.heading, each, first) for column, each in zip(kept, cells, strict=True)]
            ids = first_id + np.arange(first, first + len(cells[0]))
            yield [pa.array(ids), *(own.get(place, each) for place, each in enumerate(cells))]
            first += len(ids)

    return Batched(["record_id", *(column.heading for column in kept)], batches())


class _Changes:
    """One file's, by column and in the order of the blind records."""

    def __init__(self, log: pa.Table, file: str, order: Array) -> None:
        is_own = [pc.equal(files.dictionary, file).take(files.indices) for files in log["file"].chunks]
        log = log.select(LOGGED).filter(pc.and_(pa.chunked_array(is_own, pa.bool_()), log["column"].is_valid()))
        place_of = np.empty_like(order)
        place_of[order] = np.arange(len(order))
        columns = log["column"].combine_chunks()
        self._rows, self._headings = len(order), columns.dictionary.to_pylist()
        cells = columns.indices.to_numpy().astype(np.int64) * self._rows + place_of[log["row"].to_numpy()]
        by_cell = np.argsort(cells)
        self._cells, self._written = cells[by_cell], as_typed(log["written"].combine_chunks().take(by_cell))

    def made(self, heading: str, clean: pa.Array, first: int) -> pa.Array:
        """A batch of one column, from the row `first` on, with its errors."""
        if heading not in self._headings:
            return clean
        start = self._headings.index(heading) * self._rows + first
        low, high = self._cells.searchsorted([start, start + len(clean)])
        return with_cells(clean, self._cells[low:high] - start, self._written[low:high])


def _with_own_errors(blind: Original, entries: Entries, noise: Noise | None) -> Iterator[dict[int, pa.Array]]:
    """For each batch, by place, the columns whose values the transcribed file lacks, and so the log too."""
    own = {i: column for i, column in enumerate(blind.columns) if column.blind_value and column.kind in FIELDS_OF}
    if not (noise and own):
        return repeat({})
    clerk = clerk_for(blind.subjects.register, noise.profile)
    batches = copied(replace(blind, columns=list(own.values())), entries, clerk)
    return (dict(zip(own, (copy.cells for copy in copies), strict=True)) for _, _, copies in batches)
