"""A Parquet file names the library that wrote it, so only a hash of its rows is the same everywhere."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array
from valipop_core.storage.parquet import opened

_BATCH_ROWS = 2**17


def hash_of_rows(path: Path, each: Callable[..., Iterator[bytes]] = map) -> str:
    """`each` may be the `map` of a pool of threads, which then share the columns."""
    with opened(path) as file:
        names = file.schema_arrow.names
    return hashlib.sha256(b"".join(each(partial(_column_digest, path), names))).hexdigest()


def _column_digest(path: Path, name: str) -> bytes:
    """Its name, the hash of a byte for each row that is 1 for a null, and the hash of the other rows' values."""
    gaps, values, numbers = hashlib.sha256(), hashlib.sha256(), _Numbers()
    rows = hashed = 0
    with opened(path) as file:
        for batch in file.iter_batches(_BATCH_ROWS, columns=[name], use_threads=False):
            chunk = batch[name]
            if chunk.null_count:
                gaps.update(np.zeros(rows - hashed, bool))
                gaps.update(chunk.is_null().to_numpy(zero_copy_only=False))
                hashed = rows + len(chunk)
            values.update(numbers.of(chunk.drop_null()))
            rows += len(chunk)
    gaps.update(np.zeros(rows - hashed if hashed else 0, bool))
    return name.encode() + (gaps.digest() if hashed else _without_gaps(rows)) + values.digest()


@cache
def _without_gaps(rows: int) -> bytes:
    """Most of a file's columns share this."""
    return hashlib.sha256(np.zeros(rows, bool)).digest()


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
