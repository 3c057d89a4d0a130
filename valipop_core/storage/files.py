"""Writing files so that they appear whole or not at all, and the format version that stored files carry."""

import csv
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from valipop_core.errors import ValipopError

FORMAT_VERSION = 1
_FLUSH_BYTES = 2**26

PathLike = Path | str

WITNESSES: list[Callable[[Path, Path], None]] = []
"""Each is given a file's path and its scratch before it takes its name, so that not even a kill hides one."""


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """A scratch path that takes the name `path` once the block has written it."""
    final = Path(path)
    scratch = final.with_name(f".{final.name}.part")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if not scratch.is_symlink():
            _flush_to_disk(scratch)
        for witness in WITNESSES:
            witness(final, scratch)
        scratch.replace(final)
    except OSError as error:
        if error.filename and not scratch.is_relative_to(error.filename):
            raise  # The block failed to read something else.
        reason = os.strerror(error.errno) if error.errno else error
        raise ValipopError(
            f"{final} could not be written ({reason}). Once that is mended, the same command finishes the work."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(pieces: Iterable[bytes | memoryview], path: PathLike) -> None:
    """A long file goes to the disk while it is made, so that little is left to wait for at its end."""
    with whole_file(path) as scratch, scratch.open("wb") as file, ThreadPoolExecutor(1) as thread:
        flushes: list[Future[None]] = []
        for piece in pieces:
            file.write(piece)
            if file.tell() > (len(flushes) + 1) * _FLUSH_BYTES:
                flushes.append(thread.submit(os.fsync, file.fileno()))
        for flush in flushes:
            flush.result()


def write_text(text: str, path: PathLike) -> None:
    write_bytes([text.encode()], path)


def write_link(source: Path, link: Path) -> None:
    """A hard link takes no space and survives a move. Stages replace their files, and never write into them."""
    with whole_file(link) as scratch:
        scratch.unlink(missing_ok=True)
        try:
            scratch.hardlink_to(source)
        except OSError:
            shutil.copy2(source, scratch)


def _flush_to_disk(path: Path) -> None:
    """Otherwise a power cut could leave the name without the content, and a network disk could fail too late."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def damaged(path: PathLike, error: object) -> ValipopError:
    """The error for one of our own files that cannot be read."""
    return ValipopError(f"{path}: this file is missing or damaged ({error}). Delete it, and a run makes it again.")


def check_version(version: object, path: PathLike) -> None:
    """Refuses a stored file that has no format version, or a newer one than this release's."""
    if not isinstance(version, int):
        raise ValipopError(f"{path}: this file has no format version, so it is damaged or another program wrote it.")
    if version > FORMAT_VERSION:
        raise ValipopError(
            f"{path}: format version {version} is newer than this release reads ({FORMAT_VERSION}). Upgrade."
        )


class _AbsentKey(ValipopError, KeyError):
    __str__ = ValipopError.__str__


class _Stored(dict[str, Any]):
    """A stored file's content, in which an absent key means damage."""

    path: PathLike

    def __missing__(self, key: str) -> Any:
        raise _AbsentKey(damaged(self.path, f"it has no {key!r}"))


def read_csv_rows(path: PathLike) -> list[dict[str, str]]:
    """One of our own small CSV files."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_json(content: Mapping[str, Any], path: PathLike) -> None:
    """With the format version."""
    write_text(json.dumps({"format_version": FORMAT_VERSION, **content}, indent=2, allow_nan=False) + "\n", path)


def read_json(path: PathLike) -> dict[str, Any]:
    """Refuses a file that is damaged or from a newer release."""
    try:
        content = _Stored(json.loads(Path(path).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError, RecursionError) as error:
        raise damaged(path, error) from error
    content.path = path
    check_version(content.pop("format_version", None), path)
    return content
