"""Writing files so that they appear whole or not at all, and the format version that stored files carry."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from valipop_core.foundation.errors import ValipopError

FORMAT_VERSION = 1

PathLike = Path | str


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """A scratch path that takes the name `path` once the block has written it."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    scratch = final.with_name(f".{final.name}.part")
    try:
        yield scratch
        scratch.replace(final)
    finally:
        scratch.unlink(missing_ok=True)


def check_version(version: int | None, path: PathLike) -> None:
    if version is None:
        raise ValipopError(f"{path}: this file has no format version, so this workflow did not write it.")
    if version > FORMAT_VERSION:
        raise ValipopError(
            f"{path}: format version {version} is newer than this release reads ({FORMAT_VERSION}). Upgrade."
        )


def write_json(content: Mapping[str, Any], path: PathLike) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **content}, indent=2, allow_nan=False)
    with whole_file(path) as scratch:
        scratch.write_text(text + "\n", encoding="utf-8")


def read_json(path: PathLike) -> dict[str, Any]:
    try:
        content = dict(json.loads(Path(path).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError) as error:
        raise ValipopError(f"{path}: this file is missing or damaged ({error}).") from error
    check_version(content.pop("format_version", None), path)
    return content
