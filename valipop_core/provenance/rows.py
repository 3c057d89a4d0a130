"""A Parquet file names the library that wrote it, so only a hash of its rows is the same everywhere."""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.nulls import is_known
from valipop_core.storage.parquet import opened


def hash_of_rows(path: Path) -> str:
    with opened(path) as file:
        fields = list(file.schema_arrow)
    return hashlib.sha256(b"".join(_column_digest(path, field) for field in fields)).hexdigest()


def _column_digest(path: Path, field: pa.Field) -> bytes:
    """Its name, the hash of a byte for each row that is 1 for a null, and the hash of the other rows' values."""
    gaps, values, numbers, rows = None, hashlib.sha256(), _Numbers(), 0
    for piece in _pieces(path, field):
        if gaps or piece.null_count:
            gaps = gaps or hashlib.sha256(bytes(rows))
            gaps.update((~is_known(piece)).data)
        values.update(numbers.of(piece.drop_null()).data)
        rows += len(piece)
    return b"".join([field.name.encode(), gaps.digest() if gaps else _without_gaps(rows), values.digest()])


def _pieces(path: Path, field: pa.Field) -> Iterator[pa.Array]:
    """Short ones stay in the cache. Those of free text are long, since each piece's distinct cells are hashed anew."""
    rows = 2**20 if field.type == pa.string() else 2**17
    with opened(path, as_codes=[field.name]) as file:
        yield from (batch[0] for batch in file.iter_batches(rows, columns=[field.name], use_threads=False))


@cache
def _without_gaps(rows: int) -> bytes:
    """Most of a file's columns share this."""
    return hashlib.sha256(bytes(rows)).digest()


class _Numbers:
    """A label becomes a hash of its text, since its code depends on how the file was cut into parts."""

    def __init__(self) -> None:
        self._labels, self._hashes = pa.array([], pa.string()), np.empty(0, np.uint64)

    def of(self, values: pa.Array) -> Array:
        if pa.types.is_primitive(values.type):
            numbers = values.view(pa.int32()) if pa.types.is_date32(values.type) else values
            return np.asarray(numbers.to_numpy(zero_copy_only=False))
        coded = values.dictionary_encode()
        if not coded.dictionary.equals(self._labels):
            self._labels = coded.dictionary
            hashes = (hashlib.sha256(label.encode()).digest()[:8] for label in self._labels.to_pylist())
            self._hashes = np.frombuffer(b"".join(hashes), np.uint64)
        return self._hashes.take(coded.indices.to_numpy())
