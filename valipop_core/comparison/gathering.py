"""Makes a variant's folder a whole run, by linking into it the files that it shares with other variants."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from valipop_core.foundation.files import PathLike, whole_file, write_json


def place_in(variant: Path, path: PathLike) -> Path:
    """Where a file from `shared/<name>/` or `variants/<name>/` lies in a variant of the same sweep."""
    return variant.joinpath(*Path(path).relative_to(variant.parents[1]).parts[2:])


def gather(shared: Iterable[PathLike], listing: PathLike) -> None:
    variant = Path(listing).parent
    paths = [Path(path) for path in shared]
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path]) if file.is_file()]
    sources = {place_in(variant, file): file for file in sorted(files)}
    for link, source in sources.items():
        _link(source, link)
    origins = {
        link.relative_to(variant).as_posix(): source.relative_to(variant.parents[1]).as_posix()
        for link, source in sources.items()
    }
    write_json({"files": origins}, listing)


def _link(source: Path, link: Path) -> None:
    """A hard link takes no space and survives a move. Stages replace their files, and never write into them."""
    with whole_file(link) as scratch:
        scratch.unlink(missing_ok=True)
        try:
            scratch.hardlink_to(source)
        except OSError:
            shutil.copy2(source, scratch)
