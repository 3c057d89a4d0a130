"""Stored runs are compared by the hashes of their rows, so the definition of these must never change."""

from hashlib import sha256

import numpy as np
import pyarrow as pa

from valipop_core.provenance.rows import hash_of_rows
from valipop_core.storage.parquet import write_table


def test_a_long_table_has_the_hash_that_its_definition_gives(tmp_path):
    ids = np.arange(300_000, dtype=np.int32)
    none, gap = ids < 0, ids == 200_000
    sexes = pa.DictionaryArray.from_arrays(ids % 2, ["F", "M"])
    write_table(pa.table({"id": ids, "late_gap": pa.array(ids, mask=gap), "sex": sexes}), tmp_path / "t")
    labels = (sha256(b"F").digest()[:8] + sha256(b"M").digest()[:8]) * 150_000
    columns = (b"id", none, ids), (b"late_gap", gap, ids[~gap]), (b"sex", none, labels)
    expected = sha256(b"".join(name + sha256(gaps).digest() + sha256(rest).digest() for name, gaps, rest in columns))
    assert hash_of_rows(tmp_path / "t") == expected.hexdigest()
