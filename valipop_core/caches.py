"""Where libraries may keep what they have compiled, also for a user whose home folder cannot be written."""

import os
import stat
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


def cache_of(program: str) -> Path:
    """The program's usual cache folder if it can be written, and otherwise one in the temporary folder."""
    usual = user_cache_path(program)
    return usual if _can_be_written(usual) else own_temporary_folder() / "cache" / program


def give_snakemake_a_cache() -> None:
    """Call this before starting Snakemake, which stops if it cannot write to the user's cache folder."""
    os.environ["XDG_CACHE_HOME"] = str(cache_of("snakemake").parent)


@cache
def own_temporary_folder() -> Path:
    """The same in each run, unless someone else could write to it: compiled code is loaded from there."""
    folder = Path(tempfile.gettempdir(), f"valipop-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o022:
            return folder
    return Path(tempfile.mkdtemp(prefix="valipop-"))


def _can_be_written(folder: Path) -> bool:
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)
