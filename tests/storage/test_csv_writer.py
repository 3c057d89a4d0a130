"""Long tables are written by a kernel, and must come out as short ones do."""

from datetime import date

import numpy as np
import pyarrow as pa

from valipop_core.numerics.csv_rows import csv_pieces
from valipop_core.numerics.csv_text import csv_lines

TEXTS = ["Zoë", 'O"Neil, Jr', "=A1", "-1", "", None, "two\nlines", *("x" * length for length in (15, 16, 17, 3000))]
NUMBERS = [None, 0, *(10**power - less for power in range(1, 9) for less in (1, 2)), 10_000, 10_001, 1_000_000]


def test_the_kernel_writes_the_same_lines_as_arrow():
    random = np.random.default_rng(0)

    def drawn(values, kind=None):
        return pa.array(values, kind).take(random.integers(len(values), size=5003))

    columns = [
        *(drawn(TEXTS), drawn(TEXTS).dictionary_encode(), drawn(TEXTS).dictionary_encode(null_encoding="encode")),
        *(drawn([*NUMBERS, *odd]) for odd in ([], [-1], [10**8], [2**40])),
        *(drawn([None, 0, 127], pa.int8()), drawn([None, 255], pa.uint8()), drawn([2**64 - 1], pa.uint64())),
        *(drawn([0.5, None]), drawn([True, None]), drawn([date(1687, 1, 1), None])),
        *(pa.nulls(5003, kind) for kind in (pa.int8(), pa.string(), pa.dictionary(pa.int32(), pa.string()))),
    ]
    columns = [column[3:] for column in columns] * 2
    pieces = list(csv_pieces(columns))
    assert len(pieces) > 1
    assert b"".join(pieces).decode() == "".join(csv_lines(columns).to_pylist())
