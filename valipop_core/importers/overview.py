"""What an input set holds after an import: whose tables they are, and which years they can simulate."""

import re
from pathlib import Path

from valipop_core.errors import InputError
from valipop_core.importers.spans import Years, runs_of, years_in
from valipop_core.inputs import properties as props
from valipop_core.inputs.properties import PROPERTIES, files_of, in_any_case
from valipop_core.reading.sheets import read_sheet
from valipop_core.reading.text import read_text, users_files


def example_folders(input_dir: Path, example: Path) -> list[str]:
    """Those with a file that is still the example's."""
    folders = {path.parent.relative_to(example) for path in example.rglob("*") if path.is_file()}
    return sorted(
        folder.as_posix()
        for folder in folders
        for own in [in_any_case(input_dir, folder.as_posix())]
        if any(_same(path, own / path.name) for path in users_files(example / folder))
    )


def _same(original: Path, copy: Path) -> bool:
    return (
        copy.is_file() and copy.stat().st_size == original.stat().st_size and copy.read_bytes() == original.read_bytes()
    )


def missing_folders(input_dir: Path) -> list[str]:
    """Those that a run needs."""
    return [prop.folder for prop in PROPERTIES if prop.if_absent is None and not files_of(prop, input_dir)]


def imported_years(input_dir: Path) -> dict[str, Years]:
    """The first and last year of each vital rate that an import wrote, this one or an earlier."""
    covered = {}
    for prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE, props.ORDERED_BIRTH):
        if runs := runs_of(filter(None, map(_period, files_of(prop, input_dir)))):
            covered[prop.folder] = Years(runs[0].first, runs[-1].last)
    return covered


def _period(path: Path) -> Years | None:
    try:
        line = re.search(r"(?m)^PERIOD\t(\S+)", read_text(path, path.name))
    except InputError:
        return None
    return years_in(line[1]) if line else None


def first_structure_year(input_dir: Path, earliest: int) -> int | None:
    """The first from `earliest` on, or else the last before it."""
    try:
        sheets = [read_sheet(path, path.name, ["year_start"]) for path in files_of(props.STRUCTURE, input_dir)]
        years = {int(year) for sheet in sheets for year in sheet.numbers("year_start")}
    except InputError:
        return None
    return min((year for year in years if year >= earliest), default=max(years, default=None))
