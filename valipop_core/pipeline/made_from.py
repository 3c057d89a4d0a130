"""What each job's outputs were made from, noted beside its log.

Snakemake keeps this in the working directory, by each output's path as it was spelled. Started from elsewhere, it would
take the results of other settings, inputs or code for up to date. A job's params stand for all of those, by content.
"""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from valipop_core.errors import ValipopError
from valipop_core.provenance.record import without_paths
from valipop_core.storage.files import read_json, write_json

_ONLY_PATHS = ("folder", "logs")


def note_made_from(log_file: Path, params: Mapping[str, Any] | None) -> None:
    """None, for as long as the job has not finished."""
    with suppress(ValipopError):  # On a full disk, the job's own error says more.
        write_json({"params": None if params is None else _digest(params)}, _note_of(log_file))


def was_made_from(log_file: Path, params: Mapping[str, Any]) -> bool | None:
    """None if there is no note, as in the folders of releases up to 0.3.0."""
    try:
        return bool(read_json(_note_of(log_file))["params"] == _digest(params))
    except ValipopError:
        return None


def _note_of(log_file: Path) -> Path:
    return log_file.with_name(f".{log_file.stem}.json")


def _digest(params: Mapping[str, Any]) -> str:
    content = {name: value for name, value in params.items() if name not in _ONLY_PATHS}
    if isinstance(content.get("settings"), Mapping):
        content["settings"] = without_paths(content["settings"])
    # A user's own rule may have a param of any type.
    return hashlib.sha256(json.dumps(content, skipkeys=True, default=lambda _: None).encode()).hexdigest()
