"""The list of all that jobs have written in a run's folder, in order and with each file's hash.

An output that is switched off stays until a later line changes something that it describes. It is then deleted, but
only if it still has the bytes that its job wrote.
"""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from valipop_core.errors import ValipopError
from valipop_core.log import log
from valipop_core.provenance.hashes import Hashes, files_among, hash_of
from valipop_core.provenance.record import PROVENANCE
from valipop_core.storage.files import FORMAT_VERSION, read_json

_LIST, _ERRORS = "log/written.jsonl", "transcribed/changes.parquet"
_EXPORTS = ("records/", "census/", "graphs/", "links/", "transcribed/")
_DESCRIBED_BY = {
    "population/": (*_EXPORTS, "tables/", "validation/gee-", "parsed/", "periods/"),
    "annotations/": _EXPORTS,
    _ERRORS: ("transcribed/", "links/"),
    **dict.fromkeys(("records/", "census/", "links/links.json"), ("links/",)),  # Links number the records' rows.
}
"""By how the paths start within the run."""


def start_list(run: Path) -> None:
    """Releases up to 0.3.0 kept none, so there it starts with the results in the provenance."""
    with suppress(OSError, ValipopError):
        (run / _LIST).parent.mkdir(parents=True, exist_ok=True)
        (run / _LIST).touch(exist_ok=False)
        _add(run, 2 * list(read_json(run / PROVENANCE)["results"].items()))  # Twice, so that none outdates another.


def note_written(run: Path, path: Path, content: Path) -> None:
    if path.is_relative_to(run):
        _add(run, [(path.relative_to(run).as_posix(), hash_of(content))])


def read_list(run: Path) -> tuple[Hashes, set[str]]:
    """Each file's latest hash, and the files that later ones have outdated."""
    start_list(run)
    written: Hashes = {}
    outdated: set[str] = set()
    for line in (run / _LIST).read_bytes().splitlines():
        with suppress(ValueError):  # A full disk may cut a line short.
            entry = json.loads(line)
            if written.get(entry["file"]) != entry["sha256"]:
                outdated |= _describing(entry["file"], written)
            written[entry["file"]] = entry["sha256"]
            outdated.discard(entry["file"])
    return written, outdated


def remove_outdated(run: Path, results: Iterable[Path]) -> None:
    """`results` are the outputs that are switched on, all of which Snakemake has brought up to date."""
    (written, outdated), current = read_list(run), files_among(results, run)
    _add(run, [(name, written[name]) for name in current if name in outdated])
    others = {name: path for name, path in files_among([run], run).items() if name not in current}
    if _ERRORS in others:  # A run without noise says that its records have no errors.
        outdated |= _describing(_ERRORS, others)
    for name in sorted(_describing("population/", others) - (written.keys() - outdated)):
        if name in written and written[name] == hash_of(others[name]):
            others[name].unlink()
            with suppress(OSError):
                os.removedirs(others[name].parent)
        else:
            log.warning("%s is not as a run wrote it, so it is kept. It may describe another population.", others[name])


def _describing(changed: str, names: Iterable[str]) -> set[str]:
    starts = next((starts for source, starts in _DESCRIBED_BY.items() if changed.startswith(source)), ())
    return {name for name in names if name.startswith(starts)}


def _add(run: Path, files: list[tuple[str, str]]) -> None:
    entries = ({"format_version": FORMAT_VERSION, "file": name, "sha256": sha256} for name, sha256 in files)
    with (run / _LIST).open("ab", buffering=0) as file:  # In one write, since jobs run at once.
        file.write("".join(f"\n{json.dumps(entry)}" for entry in entries).encode())
