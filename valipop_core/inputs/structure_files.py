"""Reads the CSV files of population/structure and population/scaling into rows of cells."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pandas as pd

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.inputs.properties import SCALING, STRUCTURE, Property, files_of
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.reading.error_cells import SPREADSHEET_ERROR
from valipop_core.reading.sheets import Sheet, keyword, read_sheet
from valipop_core.reading.totals import says_total, totals_among

MAX_LOCATIONS = 30_000
"""The simulation keeps a location in 16 bits."""
ANY = ""
"""The sex or location of a row that names none."""

_HEADINGS = ("age_start", "age_end", "sex", "location", "year_start", "year_end", "value")
_NEEDED = {STRUCTURE: ("age_start", "age_end", "sex", "year_start", "value"), SCALING: ("value",)}
_SEXES = dict.fromkeys(("f", "female", "females", "woman", "women"), "F")
_SEXES |= dict.fromkeys(("m", "male", "males", "man", "men"), "M")
_OPEN_ENDS = ("", "+", "inf", "infinity", "open", "na")
_GROUP = ["year_start", "location", "sex"]


def read_cells(prop: Property, input_dir: Path) -> pd.DataFrame | None:
    """The rows of all the folder's files, by year, location, sex and age. None if it has no files."""
    parts, faults = [], []
    for path in files_of(prop, input_dir):
        try:
            parts.append(_cells(prop, read_sheet(path, path.relative_to(input_dir).as_posix(), _NEEDED[prop])))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    if not parts:
        return None
    cells = pd.concat(parts, ignore_index=True)
    cells["location"] = spelled_as_in(cells["location"], cells["location"])
    cells = cells.sort_values([*_GROUP, "age_start"], kind="stable", ignore_index=True)
    if faults := _overlaps(cells) or _inclusive_ends(cells) + (_totals(cells) if prop is STRUCTURE else []):
        raise InputError(faults)
    return cells


def spelled_as_in(locations: "pd.Series[str]", known: "pd.Series[str]") -> "pd.Series[str]":
    """FIFE and Fife are one place. It takes its commonest spelling, and on a tie the one with small letters."""
    counts = Counter(known.tolist())
    spellings = {_place(name): name for name in sorted(counts, key=lambda name: (counts[name], name.istitle(), name))}
    return locations.map({name: spellings.get(_place(name), name) for name in locations.unique()})


def _place(location: str) -> str:
    return " ".join(normalize("NFKC", location).casefold().split()).rstrip(".")


def faults_where(cells: pd.DataFrame, wrong: "pd.Series[bool]", cause: str) -> list[Fault]:
    """`cause` is filled in from each wrong row's columns."""

    def faults() -> Iterator[Fault]:
        for _, row in cells[wrong].sort_values(["file", "line"]).iterrows():
            shown = {name: quoted(row[name]) for name in ("sex", "location")}
            yield Fault(row["file"], int(row["line"]), cause.format_map(row.to_dict() | shown))

    return first_few(faults(), int(wrong.sum()))


def _cells(prop: Property, sheet: Sheet) -> pd.DataFrame:
    """A scaling table may leave out any column but the value, and then holds for all ages, sexes or years."""
    if prop is SCALING:
        _refuse_unknown_columns(sheet)
    cells, faults = pd.DataFrame({"file": sheet.name, "line": [row.line for row in sheet.rows]}), []
    defaults = {"age_start": 0, "age_end": MAX_AGE, "year_start": -np.inf, "year_end": np.inf, "value": np.nan}
    for heading, default in defaults.items():
        try:
            cells[heading] = _numbers(prop, sheet, heading) if sheet.has(heading) else float(default)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    for heading in ("sex", "location"):
        cells[heading] = sheet.texts(heading) if sheet.has(heading) else ANY
    sexes = cells["sex"].map({text: _SEXES.get(keyword(text), ANY) for text in cells["sex"].unique()})
    unknown_sex = (sexes == ANY) & ((cells["sex"] != ANY) | (prop is STRUCTURE))
    unplaced = (cells["location"] == ANY) & (prop is STRUCTURE and any(cells["location"]))
    days = (cells["age_end"] - cells["age_start"]) * 366
    for wrong, cause in (
        (unknown_sex, "the sex is {sex}, but must be Female or Male."),
        (unplaced, "the location is missing, though other rows have one."),
        (
            cells["location"].str.fullmatch(SPREADSHEET_ERROR.pattern),
            "{location} is a spreadsheet's error, not a place.",
        ),
        (cells["value"] < 0, "the value {value:g} is negative."),
        (cells["age_start"] < 0, "age_start {age_start:g} is negative."),
        (
            cells["age_end"] > MAX_AGE,
            f"age_end {{age_end:g}} is above the limit of {MAX_AGE}. For an open group, leave it empty.",
        ),
        (days < 1, "age_end {age_end:g} must be above age_start {age_start:g}, by a day or more."),
        (cells["year_end"] < cells["year_start"], "year_end {year_end:g} is before year_start {year_start:g}."),
    ):
        faults += faults_where(cells, wrong, cause)
    if faults:
        raise InputError(faults)
    return cells.assign(sex=sexes)


def _numbers(prop: Property, sheet: Sheet, heading: str) -> Array:
    if heading == "age_end":
        open_ends = {text for text in sheet.texts(heading) if text.lower() in _OPEN_ENDS}
        return np.nan_to_num(sheet.numbers(heading, missing=open_ends), nan=MAX_AGE)
    return sheet.numbers(heading, heading.startswith("year"), people=prop is STRUCTURE and heading == "value")


def _refuse_unknown_columns(sheet: Sheet) -> None:
    """Where any column may be absent, a misspelt one would silently widen its rows."""
    absent = [heading for heading in _HEADINGS if not sheet.has(heading)]
    unknown = [cell for cell in sheet.header.cells if cell and keyword(cell) not in map(keyword, _HEADINGS)]
    if absent and unknown:
        cause = f"the column {quoted(unknown[0])} is none of {', '.join(absent)}. Rename or remove it."
        raise refusal(sheet.name, sheet.header.line, cause)


def _overlaps(cells: pd.DataFrame) -> list[Fault]:
    above = cells.groupby(_GROUP)[["age_end", "file", "line"]].shift().add_prefix("other_")
    cause = (
        "ages {age_start:g} to {age_end:g} overlap those of line {other_line:.0f} of {other_file}, "
        "which has the same year, sex and location."
    )
    return faults_where(cells.join(above), cells["age_start"] < above["other_age_end"], cause)


def next_start(cells: pd.DataFrame) -> "pd.Series[float]":
    """The age at which the next bin of the same year, location and sex starts. NaN for the last."""
    return cells.groupby(_GROUP)["age_start"].shift(-1)


def _inclusive_ends(cells: pd.DataFrame) -> list[Fault]:
    """Bins written 0-4, 5-9 and so on would leave every fifth age empty."""
    cells = cells.assign(next_start=next_start(cells))
    gaps = cells.assign(gap=cells["next_start"] - cells["age_end"]).groupby(_GROUP)["gap"]
    wrong = (gaps.transform("min") == 1) & (gaps.transform("max") == 1) & (gaps.cumcount() == 0)
    cause = "age_end is exclusive: write {next_start:g} in place of {age_end:g}, and likewise in the other rows."
    return faults_where(cells, wrong, cause)


def _totals(cells: pd.DataFrame) -> list[Fault]:
    if not any(map(says_total, cells["location"].unique())):
        return []
    places = cells.sort_values(["file", "line"]).groupby(["year_start", "location"], as_index=False)
    sums = places.agg({"value": "sum", "file": "first", "line": "first", "sex": "first"})
    wrong = [totals_among(year["location"], year["value"].to_numpy()) for _, year in sums.groupby("year_start")]
    cause = "the location {location} holds the total of the others. Delete its rows."
    return faults_where(sums, pd.Series(np.concatenate(wrong)), cause)
