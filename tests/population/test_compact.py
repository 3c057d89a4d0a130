"""A column comes in pieces, of which a later one may need more bits or bring other labels."""

import numpy as np
import pyarrow as pa
import pytest

from valipop_core.numerics.arrays import NOBODY
from valipop_core.population.compact import CompactColumn


@pytest.mark.parametrize(
    "pieces",
    [
        [pa.array(numbers) for numbers in ([0, None, 126], [127, 128], [40_000], [2**40, None])],
        [
            pa.array(labels).dictionary_encode()
            for labels in (["a", None, "b"], ["b", "a"], [*map(str, range(200)), "a"])
        ],
        [pa.array([], pa.string()).dictionary_encode()],
    ],
)
def test_every_value_is_kept(pieces):
    table = pa.table({"values": pa.chunked_array(pieces)})
    column, expected = CompactColumn(table, "values"), table["values"].to_pylist()
    assert column.take(np.append(np.arange(len(table)), NOBODY)).to_pylist() == [*expected, None]
