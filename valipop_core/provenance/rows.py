"""A Parquet file names the library that wrote it, so only a hash of its rows is the same everywhere."""

import hashlib
from pathlib import Path

import numpy as np
import pyarrow as pa

from valipop_core.storage.parquet import opened


def hash_of_rows(path: Path) -> str:
    digest = hashlib.sha256()
    with opened(path) as file:
        for name in file.schema_arrow.names:
            gaps, values = hashlib.sha256(), hashlib.sha256()
            for chunk in (
                chunk
                for group in range(file.num_row_groups)
                for chunk in file.read_row_group(group, [name])[name].chunks
            ):
                gaps.update(chunk.is_null().to_numpy(zero_copy_only=False))
                values.update(_as_numbers(chunk).drop_null().to_numpy(zero_copy_only=False))
            digest.update(name.encode() + gaps.digest() + values.digest())
    return digest.hexdigest()


def _as_numbers(values: pa.Array) -> pa.Array:
    """A label becomes a hash of its text, since its code depends on how the file was cut into parts."""
    if pa.types.is_primitive(values.type):
        return values.view(pa.int32()) if pa.types.is_date32(values.type) else values
    labels = values.dictionary_encode()
    hashes = b"".join(hashlib.sha256(label.encode()).digest()[:8] for label in labels.dictionary.to_pylist())
    return pa.array(np.frombuffer(hashes, np.uint64)).take(labels.indices)
