"""The Parquet files that stages hand each other."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

import pyarrow as pa
import pyarrow.parquet as pq

from valipop_core.storage.files import FORMAT_VERSION, PathLike, check_version, damaged, whole_file

_VERSION_KEY = b"valipop_format_version"
_PIECE_ROWS = 2**17


def write_table(table: pa.Table, path: PathLike) -> None:
    """With the format version and checksums."""
    write_batches([table], path)


def write_batches(batches: Iterable[pa.Table], path: PathLike) -> None:
    """A table that is too long to hold whole. There is at least one batch, which may be empty."""
    with whole_file(path) as scratch, ExitStack() as stack:
        writer = None
        for batch in batches:
            writer = writer or stack.enter_context(_writer(batch.schema, scratch))
            writer.write_table(batch)


def _writer(schema: pa.Schema, path: PathLike) -> pq.ParquetWriter:
    """Ids and dates are stored as differences, which halves their space and the time to read them."""
    labels = [field.name for field in schema if not pa.types.is_primitive(field.type)]
    counts = [field.name for field in schema if pa.types.is_signed_integer(field.type) or field.type == pa.date32()]
    return pq.ParquetWriter(
        path,
        schema.with_metadata({**(schema.metadata or {}), _VERSION_KEY: str(FORMAT_VERSION)}),
        use_dictionary=labels,
        column_encoding=dict.fromkeys(counts, "DELTA_BINARY_PACKED"),
        write_statistics=[name for name in schema.names if name not in labels],
        write_page_checksum=True,
    )


def read_table(path: PathLike, columns: list[str] | None = None) -> pa.Table:
    with opened(path) as file:
        return file.read(columns)


class StoredTable:
    """A Parquet file whose columns are read one at a time, to spare memory."""

    def __init__(self, path: PathLike) -> None:
        self._path = path
        with opened(path) as file:
            self.column_names: list[str] = file.schema_arrow.names
            self.num_rows: int = file.metadata.num_rows
            self.metadata: dict[bytes, bytes] = file.schema_arrow.metadata

    def column(self, name: str) -> pa.ChunkedArray:
        return read_table(self._path, [name])[name]

    def pieces(self, name: str) -> Iterator[pa.Array]:
        """Text comes as codes with a dictionary, which is several times as fast."""
        with opened(self._path, [name]) as file:
            yield from (batch[name] for batch in file.iter_batches(_PIECE_ROWS, columns=[name], use_threads=False))


@contextmanager
def opened(path: PathLike, as_codes: list[str] | None = None) -> Iterator[pq.ParquetFile]:
    """A file whose format version is known. Damage that shows while it is read becomes an error that names it."""
    try:
        with pq.ParquetFile(path, page_checksum_verification=True, pre_buffer=False, read_dictionary=as_codes) as file:
            version = (file.schema_arrow.metadata or {}).get(_VERSION_KEY, b"")
            check_version(int(version) if version.isdigit() else None, path)
            yield file
    except (OSError, UnicodeError, pa.ArrowException) as error:
        if isinstance(error, MemoryError):
            raise
        raise damaged(path, error) from error
