"""The parishes as a rule's param, so that an edit to a street leaves the simulation as it is.

Reading a country's streets takes a while, so the parishes that were last read are kept beside Snakemake's records.
"""

import hashlib
import json
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from valipop_core.errors import ValipopError
from valipop_core.inputs.properties import GEOGRAPHY, fingerprint
from valipop_core.log import log
from valipop_core.pipeline.snakemake_internals import SNAKEMAKE
from valipop_core.pipeline.sources import code_of
from valipop_core.storage.files import read_json, write_json


@cache
def parish_digest(input_dir: str) -> str:
    """A faulty geography keeps its last digest. Another job reports the fault, and a slip costs no simulation."""
    try:
        columns = parish_columns(input_dir)
    except ValipopError:
        columns = _last(input_dir).get("columns", {})
    return hashlib.sha256(json.dumps(columns).encode()).hexdigest()


def parish_columns(input_dir: str) -> dict[str, list[Any]]:
    """Those of parishes.parquet."""
    made_from, note = [fingerprint(Path(input_dir), GEOGRAPHY.group), code_of("inputs")], _last(input_dir)
    if note.get("made_from") != made_from:
        note = {"made_from": made_from, "columns": _read_anew(Path(input_dir))}
        with suppress(ValipopError):
            write_json(note, _note_of(input_dir))
    return dict(note["columns"])


def _read_anew(input_dir: Path) -> dict[str, list[Any]]:
    from valipop_core.inputs.geography import read_geography  # An idle run needs no Arrow.
    from valipop_core.storage.geography import parishes_table

    log.disabled = True  # The other job gives the warnings too.
    try:
        return dict(parishes_table(read_geography(input_dir).parishes).to_pydict())
    finally:
        log.disabled = False


def _last(input_dir: str) -> dict[str, Any]:
    try:
        return read_json(_note_of(input_dir))
    except ValipopError:
        return {}


def _note_of(input_dir: str) -> Path:
    return SNAKEMAKE / f"valipop-parishes/{hashlib.sha256(os.fsencode(input_dir)).hexdigest()[:16]}.json"
