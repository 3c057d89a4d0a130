"""SHA-256 hashes of inputs and results, by their paths within the input set or the run."""

import hashlib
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
    files = files_among((path for prop in _READ for path in files_of(prop, input_dir)), input_dir)
    return {name: hash_of(file) for name, file in files.items()}


def input_fingerprints(input_dir: Path) -> Hashes:
    """By group, as the rules that parse them see them."""
    return {group: fingerprint(input_dir, group) for group in dict.fromkeys(prop.group for prop in _READ)}


def files_among(paths: Iterable[Path], folder: Path) -> dict[str, Path]:
    """By their names within the folder. A folder among the paths stands for the files in it."""
    found = (file for path in paths for file in (path.rglob("[!.]*") if path.is_dir() else [path]))
    return {file.relative_to(folder).as_posix(): file for file in sorted(found) if not file.is_dir()}
