"""Reads the geography of an input set: a table of parishes, or a JSON file of streets, which make up parishes."""

from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from valipop_core.errors import Fault, refusal
from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.geography.street_parishes import parishes_of
from valipop_core.inputs.parish_table import read_parish_table
from valipop_core.inputs.properties import GEOGRAPHY, files_of
from valipop_core.inputs.street_file import STREET_COLUMNS, read_streets
from valipop_core.log import log

STREETS = STREET_COLUMNS.append(pa.field("parish", pa.int32()))


class Geography(NamedTuple):
    streets: pa.Table
    """A table of parishes gives none."""
    parishes: Parishes
    warnings: list[Fault]


def parse_geography(input_dir: Path) -> Geography:
    """It logs the warnings."""
    geography = read_geography(input_dir)
    for warning in geography.warnings:
        log.warning("%s", warning)
    return geography


def read_geography(input_dir: Path) -> Geography:
    """There are no streets and no parishes if the folder is absent."""
    files = files_of(GEOGRAPHY, input_dir)
    if not files:
        cause = f"this folder has no files, so {GEOGRAPHY.if_absent}."
        return Geography(STREETS.empty_table(), NO_PARISHES, [Fault(GEOGRAPHY.folder, None, cause)])
    if len(files) > 1:
        names = ", ".join(path.name for path in files)
        raise refusal(GEOGRAPHY.folder, None, f"this folder holds one file, but has {names}. Keep one.")
    path, file = files[0], files[0].relative_to(input_dir).as_posix()
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        return Geography(STREETS.empty_table(), read_parish_table(path, file), [])
    streets, warnings = read_streets(path, file)
    parishes, numbers = parishes_of(streets)
    return Geography(streets.append_column("parish", pa.array(numbers)), parishes, warnings)
