"""Puts converted files into an input set: all of them or none, and keeping what they replace."""

import tempfile
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from shutil import rmtree

from valipop_core.errors import InputError, ValipopError
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs.parse import parse
from valipop_core.inputs.plausibility import out_of_bounds
from valipop_core.inputs.properties import PROPERTIES, STRUCTURE, in_any_case
from valipop_core.inputs.structure_files import read_cells

BACKUPS = "replaced"


def install(conversion: Conversion, input_dir: Path) -> Path | None:
    """Gives the folder that keeps the replaced files, if there were any."""
    changed = {
        folder: files for folder, files in conversion.files.items() if not _holds(in_any_case(input_dir, folder), files)
    }
    try:
        with ExitStack() as undo:
            _make_folder(input_dir, undo)
            # Inside the input set, so that every move is a rename on one disk.
            staging = Path(tempfile.mkdtemp(prefix=".import-", dir=input_dir))
            undo.callback(rmtree, staging, ignore_errors=True)
            _write(changed, staging)
            conversion.notes += [odd for odd in _check(staging) if not odd.startswith(conversion.odd_on_purpose)]
            backup = _swap(list(changed), staging, input_dir, undo)
            undo.pop_all()
    except OSError as error:
        raise ValipopError(f"{error.filename or input_dir}: cannot write here ({error.strerror}).") from error
    rmtree(staging, ignore_errors=True)
    return backup


def _holds(folder: Path, files: Mapping[str, str]) -> bool:
    with suppress(OSError):
        return {path.name for path in folder.iterdir()} == set(files) and all(
            (folder / name).read_bytes() == text.encode() for name, text in files.items()
        )
    return False


def _write(folders: Mapping[str, Mapping[str, str]], staging: Path) -> None:
    for folder, files in folders.items():
        for name, text in files.items():
            (staging / folder).mkdir(parents=True, exist_ok=True)
            (staging / folder / name).write_bytes(text.encode())


def _check(staging: Path) -> list[str]:
    """Reads the files as a run will, so that an import never leaves a set that a run refuses. Gives what is odd."""
    parsed = parse(staging, [prop for prop in PROPERTIES if (staging / prop.folder).exists()])
    faults = parsed.faults
    try:
        read_cells(STRUCTURE, staging)
    except InputError as error:
        faults += error.faults
    if faults:
        raise ValipopError("\n".join(["A run would refuse the converted tables:", *map(str, faults)]))
    return list(map(str, out_of_bounds(parsed.tables)))


def _swap(folders: list[str], staging: Path, input_dir: Path, undo: ExitStack) -> Path | None:
    backup = next(path for number in count(1) if not (path := input_dir / BACKUPS / str(number)).exists())
    for folder in folders:
        target = in_any_case(input_dir, folder)
        if target.exists() or target.is_symlink():
            _move(target, backup / target.relative_to(input_dir), undo)
        if (staging / folder).exists():  # A folder without files is retired, and nothing takes its place.
            _move(staging / folder, target, undo)
    return backup if backup.exists() else None


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    _make_folder(target.parent, undo)
    source.rename(target)
    undo.callback(target.rename, source)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for path in reversed([folder, *folder.parents]):
        if not path.is_dir():
            path.mkdir()
            undo.callback(path.rmdir)
