"""The settings with which an input set runs after an import: its years, its start, and room to grow."""

import math
from collections.abc import Iterable
from pathlib import Path

from valipop_core.config.reading import read_settings
from valipop_core.errors import InputError, ValipopError
from valipop_core.importers.conversion import header_field
from valipop_core.importers.growth import projected_growth
from valipop_core.importers.spans import Years, runs_of, years_in
from valipop_core.inputs import properties as props
from valipop_core.inputs.geography import parse_geography
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.properties import Property, files_of
from valipop_core.paths import EXAMPLE_CONFIG
from valipop_core.reading.sheets import read_sheet


def settings_to_run(input_dir: Path, config: Path | None) -> tuple[list[str], list[str]]:
    """KEY=VALUE for the years that all imported vital rates cover, from a structure if there is one; and notes."""
    covered = _imported_years(input_dir, (*props.LIFETABLES, props.ORDERED_BIRTH))
    if not covered:
        return [], []
    first, last = max(years.first for years in covered.values()), min(years.last for years in covered.values())
    ending = [folder for folder, years in covered.items() if years.last == last]
    notes = [f"After {last}, the last table of {', '.join(ending)} serves every year."] * (len(ending) < len(covered))
    if (flows_end := min((years.last for years in _imported_years(input_dir, FLOWS).values()), default=last)) < last:
        notes.append(f"After {flows_end}, the last tables of migration serve every year.")
    start = _first_structure_year(input_dir, first)
    if start is None or start > last:
        return [], notes
    dates = {"tS": start, "t0": start, "tE": last + 1}
    settings = ["initial_population=structure", *(f"{key}={year:04}-01-01" for key, year in dates.items())]
    return settings + _room_to_grow(input_dir, config, Years(start, last)), notes


def _room_to_grow(input_dir: Path, config: Path | None, years: Years) -> list[str]:
    """Enough abodes for everyone to live alone, where the streets have fewer. Spare ones cost nothing."""
    try:
        settings = read_settings(config or EXAMPLE_CONFIG)
        abodes = parse_geography(input_dir).streets["abodes"].to_numpy().sum()
        factor = settings.t0_pop_size * projected_growth(input_dir, years).max() / abodes if abodes else 0
    except ValipopError:
        return []  # The run will say what is wrong with them.
    if factor <= settings.over_sized_geography_factor:
        return []
    size = [] if config else [f"t0_pop_size={settings.t0_pop_size}"]
    return [*size, f"over_sized_geography_factor={math.ceil(factor)}"]


def _imported_years(input_dir: Path, properties: Iterable[Property]) -> dict[str, Years]:
    """The first and last year of each rate that an import wrote, this one or an earlier."""
    covered = {}
    for prop in properties:
        if runs := runs_of(
            filter(None, (years_in(header_field(path, "PERIOD")) for path in files_of(prop, input_dir)))
        ):
            covered[prop.folder] = Years(runs[0].first, runs[-1].last)
    return covered


def _first_structure_year(input_dir: Path, earliest: int) -> int | None:
    """The first from `earliest` on, or else the last before it."""
    try:
        sheets = [read_sheet(path, path.name, ["year_start"]) for path in files_of(props.STRUCTURE, input_dir)]
        years = {int(year) for sheet in sheets for year in sheet.numbers("year_start")}
    except InputError:
        return None
    return min((year for year in years if year >= earliest), default=max(years, default=None))
