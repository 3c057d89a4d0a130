"""The Parquet files that stages hand each other."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.parquet as pq

from valipop_core.storage.files import FORMAT_VERSION, PathLike, check_version, damaged, whole_file

_VERSION_KEY = b"valipop_format_version"


def write_table(table: pa.Table, path: PathLike) -> None:
    """With the format version and checksums."""
    stamped = table.replace_schema_metadata({_VERSION_KEY: str(FORMAT_VERSION)})
    # Ids and dates seldom repeat, so building a dictionary for them only costs time.
    labels = [field.name for field in table.schema if not pa.types.is_primitive(field.type)]
    with whole_file(path) as scratch:
        pq.write_table(stamped, scratch, use_dictionary=labels, write_page_checksum=True)


def read_table(path: PathLike, columns: list[str] | None = None) -> pa.Table:
    with opened(path) as file:
        return file.read(columns)


class StoredTable:
    """A Parquet file whose columns are read one at a time, to spare memory."""

    def __init__(self, path: PathLike) -> None:
        self._path = path
        with opened(path) as file:
            self.column_names: list[str] = file.schema_arrow.names

    def column(self, name: str) -> pa.ChunkedArray:
        return read_table(self._path, [name])[name]


@contextmanager
def opened(path: PathLike) -> Iterator[pq.ParquetFile]:
    """A file whose format version is known. Damage that shows while it is read becomes an error that names it."""
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            version = (file.schema_arrow.metadata or {}).get(_VERSION_KEY, b"")
            check_version(int(version) if version.isdigit() else None, path)
            yield file
    except (OSError, UnicodeError, pa.ArrowException) as error:
        if isinstance(error, MemoryError):
            raise
        raise damaged(path, error) from error
