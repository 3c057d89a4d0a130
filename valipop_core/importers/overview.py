"""What an input set holds after an import: whose tables they are, and which settings run them."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from valipop_core.config.reading import read_settings
from valipop_core.errors import InputError, ValipopError
from valipop_core.importers.conversion import Conversion
from valipop_core.importers.growth import projected_growth
from valipop_core.importers.spans import Years, runs_of, years_in
from valipop_core.importers.wpp import DERIVED
from valipop_core.inputs import properties as props
from valipop_core.inputs.geography import parse_geography
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.properties import PROPERTIES, Property, files_of, in_any_case
from valipop_core.places import EXAMPLE_CONFIG
from valipop_core.reading.sheets import read_sheet
from valipop_core.reading.text import read_text, users_files


def retire_outdated_migration(conversion: Conversion, input_dir: Path) -> None:
    """Derived migration takes the place of ValiPop's own table. Without it, what an earlier import derived must go."""
    if props.FEMALE_EMIGRATION.folder in conversion.files:
        outdated = {props.MIGRATION: "retired, since emigration and immigration take its place"}
    else:
        derived = (prop for prop in FLOWS if any(map(_is_derived, files_of(prop, input_dir))))
        outdated = dict.fromkeys(derived, "retired, since it was derived from the earlier tables")
    for prop, why in outdated.items():
        if files_of(prop, input_dir):
            conversion.files[prop.folder], conversion.contents[prop.folder] = {}, why


def _is_derived(path: Path) -> bool:
    return _field(path, "SOURCE").startswith(DERIVED)


def settings_to_run(input_dir: Path, config: Path | None) -> tuple[list[str], list[str]]:
    """KEY=VALUE for the years that all imported vital rates cover, from a structure if there is one; and notes."""
    covered = imported_years(input_dir, (*props.LIFETABLES, props.ORDERED_BIRTH))
    if not covered:
        return [], []
    first, last = max(years.first for years in covered.values()), min(years.last for years in covered.values())
    ending = [folder for folder, years in covered.items() if years.last == last]
    notes = [f"After {last}, the last table of {', '.join(ending)} serves every year."] * (len(ending) < len(covered))
    if (flows_end := min((years.last for years in imported_years(input_dir, FLOWS).values()), default=last)) < last:
        notes.append(f"After {flows_end}, the last tables of migration serve every year.")
    start = first_structure_year(input_dir, first)
    if start is None or start > last:
        return [], notes
    dates = {"tS": start, "t0": start, "tE": last + 1}
    settings = ["initial_population=structure", *(f"{key}={year:04}-01-01" for key, year in dates.items())]
    return settings + _room_to_grow(input_dir, config, Years(start, last)), notes


def _room_to_grow(input_dir: Path, config: Path | None, years: Years) -> list[str]:
    """Enough abodes for everyone to live alone, where the streets have fewer. Spare ones cost nothing."""
    try:
        settings = read_settings(config or EXAMPLE_CONFIG)
        abodes = parse_geography(input_dir)["abodes"].to_numpy().sum()
        factor = settings.t0_pop_size * projected_growth(input_dir, years).max() / abodes if abodes else 0
    except ValipopError:
        return []  # The run will say what is wrong with them.
    if factor <= settings.over_sized_geography_factor:
        return []
    size = [] if config else [f"t0_pop_size={settings.t0_pop_size}"]
    return [*size, f"over_sized_geography_factor={math.ceil(factor)}"]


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


def imported_years(input_dir: Path, properties: Iterable[Property]) -> dict[str, Years]:
    """The first and last year of each rate that an import wrote, this one or an earlier."""
    covered = {}
    for prop in properties:
        if runs := runs_of(filter(None, (years_in(_field(path, "PERIOD")) for path in files_of(prop, input_dir)))):
            covered[prop.folder] = Years(runs[0].first, runs[-1].last)
    return covered


def _field(path: Path, name: str) -> str:
    """Its text in the header of a file that an import wrote, or else nothing."""
    try:
        line = re.search(rf"(?m)^{name}\t(.+)", read_text(path, path.name))
    except InputError:
        return ""
    return line[1].strip() if line else ""


def first_structure_year(input_dir: Path, earliest: int) -> int | None:
    """The first from `earliest` on, or else the last before it."""
    try:
        sheets = [read_sheet(path, path.name, ["year_start"]) for path in files_of(props.STRUCTURE, input_dir)]
        years = {int(year) for sheet in sheets for year in sheet.numbers("year_start")}
    except InputError:
        return None
    return min((year for year in years if year >= earliest), default=max(years, default=None))
