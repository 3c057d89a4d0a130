"""Reads the geography of an input set: a table of parishes, or a JSON file of streets, which make up parishes."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from valipop_core.errors import Fault, quoted
from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.geography.street_names import town_names
from valipop_core.geography.street_parishes import UNNAMED, parishes_of, with_namesakes
from valipop_core.inputs.parish_table import read_parish_table
from valipop_core.inputs.properties import GEOGRAPHY, files_of, require_one_file
from valipop_core.inputs.street_file import STREET_COLUMNS, read_streets
from valipop_core.log import log
from valipop_core.reading.text import is_json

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
    require_one_file(GEOGRAPHY, files)
    path, file = files[0], files[0].relative_to(input_dir).as_posix()
    if not is_json(path):
        return Geography(STREETS.empty_table(), *read_parish_table(path, file))
    streets, warnings = read_streets(path, file)
    parishes, numbers = parishes_of(streets)
    streets = streets.append_column("parish", pa.array(numbers))
    return Geography(streets, parishes, warnings + [Fault(file, None, cause) for cause in _doubts(streets, parishes)])


def _doubts(streets: pa.Table, parishes: Parishes) -> Iterator[str]:
    if unplaced := town_names(streets).null_count:
        yield f"{unplaced:,} of the streets have no town, suburb or county, so they form the parish {UNNAMED}."
    if namesakes := with_namesakes(streets, parishes):
        names = quoted(", ".join(namesakes))
        yield f"places of one name form one parish, though they lie far apart in different counties. Rename {names}."
