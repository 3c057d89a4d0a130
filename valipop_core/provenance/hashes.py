"""SHA-256 hashes of inputs and results, by their paths within the input set or the run."""

import hashlib
import io
from collections.abc import Iterable
from pathlib import Path

from valipop_core.inputs.properties import PROPERTIES, WITH_OWN_READERS, files_of, fingerprint

Hashes = dict[str, str]

_READ = (*PROPERTIES, *WITH_OWN_READERS)


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def input_hashes(input_dir: Path) -> Hashes:
    """Of every file that a run may read."""
    return file_hashes((path for prop in _READ for path in files_of(prop, input_dir)), input_dir)


def input_fingerprints(input_dir: Path) -> Hashes:
    """By group, as the rules that parse them see them."""
    return {group: fingerprint(input_dir, group) for group in dict.fromkeys(prop.group for prop in _READ)}


def file_hashes(paths: Iterable[Path], folder: Path) -> Hashes:
    """A folder among the paths stands for the files in it."""
    files = (file for path in paths for file in (path.rglob("[!.]*") if path.is_dir() else [path]))
    return {file.relative_to(folder).as_posix(): hash_of(file) for file in sorted(files) if not file.is_dir()}


class _HashingFile(io.RawIOBase):
    def __init__(self) -> None:
        self.digest = hashlib.sha256()

    def writable(self) -> bool:
        return True

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.digest.update(data)
        return len(data)


def hash_of_rows(path: Path) -> str:
    """A Parquet file names the library that wrote it, so only a hash of its rows is the same everywhere."""
    from pyarrow import csv

    from valipop_core.foundation.parquet import read_table

    with _HashingFile() as file:
        csv.write_csv(read_table(path), file)
        return file.digest.hexdigest()
