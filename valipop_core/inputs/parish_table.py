"""Reads a table with a row for each parish: its name and position, and perhaps its population and county."""

import re
from pathlib import Path

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted
from valipop_core.geography.parishes import Parishes
from valipop_core.limits import MAX_PARISH_TABLE_BYTES, MAX_PARISHES
from valipop_core.numerics.arrays import Array
from valipop_core.reading.degrees import read_degrees
from valipop_core.reading.sheets import RowLimit, Sheet, keyword, read_sheet

_UNIT = "in|decimal|deg|degrees|dd|wgs84"
_HEADINGS = {
    "name": "(nameof)?(parish|place|town|village)(name)?",
    "latitude": f"(decimal)?lat(itude)?({_UNIT}|n|north)*",
    "longitude": f"(decimal)?(lng|lon|long|longitude)({_UNIT}|e|east)*",
    "population": "(total)?(pop|population|people|inhabitants|size)(in)?([0-9]{4})?",
    "county": "county(name)?",
}
"""What else each column may be called, without its letter case, spaces and punctuation."""
_NEEDED = ("name", "latitude", "longitude")
_MOST_DEGREES = {"latitude": 90, "longitude": 180}
_MOST_PEOPLE = 10**12
_LIMIT = RowLimit(MAX_PARISHES, "parishes", "Join neighbours.")


def read_parish_table(path: Path, file: str) -> tuple[Parishes, list[Fault]]:
    """The parishes and the warnings. They are in order of name, so that sorting the rows changes no result."""
    sheet = read_sheet(path, file, _NEEDED, MAX_PARISH_TABLE_BYTES, renamed=_own_headings, row_limit=_LIMIT)
    names, counties = sheet.labels("name"), sheet.groups("county")
    latitude, longitude = read_degrees(sheet.texts("latitude"), "NS"), read_degrees(sheet.texts("longitude"), "EW")
    faults = _label_faults(sheet, names) + _position_faults(sheet, latitude, longitude)
    try:
        size = _sizes(sheet)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(faults)
    order = sorted(range(len(names)), key=names.__getitem__)
    labels = tuple(names[row] for row in order), tuple(counties[row] or None for row in order)
    return Parishes(*labels, latitude[order], longitude[order], size[order]), _doubts(sheet, latitude, longitude)


def _own_headings(cells: list[str]) -> list[str]:
    """A column under our own heading wins: beside `name`, a column `town` is just another."""
    given = list(map(keyword, cells))
    absent = {heading: others for heading, others in _HEADINGS.items() if heading not in given}
    return [
        next((heading for heading, others in absent.items() if re.fullmatch(others, word)), cell)
        for cell, word in zip(cells, given, strict=True)
    ]


def _label_faults(sheet: Sheet, names: list[str]) -> list[Fault]:
    faults = sheet.faults("name", (not name for name in names), "the name is missing.") + _repeats(sheet, names)
    return faults + sheet.damaged_labels("name") + sheet.damaged_labels("county")


def _repeats(sheet: Sheet, names: list[str]) -> list[Fault]:
    """Records know a parish by its name alone, and a structure's locations in any letter case."""
    first_lines: dict[str, int] = {}
    faults = []
    for name, row in zip(names, sheet.rows, strict=True):
        if name and (first := first_lines.setdefault(name.casefold(), row.line)) != row.line:
            cause = f"{quoted(name)} stands here and in line {first}. Keep one, or give each a name of its own."
            faults.append(Fault(sheet.name, row.line, cause))
    return first_few(faults, len(faults))


def _position_faults(sheet: Sheet, latitude: Array, longitude: Array) -> list[Fault]:
    faults = []
    fits_if_swapped = (np.abs(latitude) <= 180) & (np.abs(longitude) <= 90)
    for (heading, most), degrees in zip(_MOST_DEGREES.items(), (latitude, longitude), strict=True):
        is_missing, is_beyond = np.array([not text for text in sheet.texts(heading)]), np.abs(degrees) > most
        beyond = f"the {heading} {{}} is not between -{most} and {most} degrees."
        for wrong, cause in (
            (is_missing, f"the {heading} is missing."),
            (np.isnan(degrees) & ~is_missing, f"{{}} is not a {heading}. Write degrees, such as 50.25 or -4.7."),
            (is_beyond & fits_if_swapped, f"{beyond} Are the latitude and the longitude swapped?"),
            (is_beyond & ~fits_if_swapped, beyond),
        ):
            faults += sheet.faults(heading, wrong, cause)
    return faults


def _sizes(sheet: Sheet) -> Array:
    """Without populations, all are of one size."""
    if not (sheet.has("population") and any(sheet.texts("population"))):
        return np.ones(len(sheet.rows))
    people = sheet.numbers("population", missing=[""], people=True)
    faults = []
    for wrong, cause in (
        (np.isnan(people), "the population is missing, though other rows have one. Write 0 if nobody lives there."),
        (people < 0, "the population {} is negative."),
        (people > _MOST_PEOPLE, f"the population {{}} is above the limit of {_MOST_PEOPLE:,}."),
    ):
        faults += sheet.faults("population", wrong, cause)
    if not people.any():
        cause = "every population is 0, so nobody could live anywhere. Without the column, all are of one size."
        faults.append(Fault(sheet.name, sheet.header.line, cause))
    if faults:
        raise InputError(faults)
    return people


def _doubts(sheet: Sheet, latitude: Array, longitude: Array) -> list[Fault]:
    cause = "{} lies at latitude 0 and longitude 0, which usually stands for a place that was not found."
    doubts = sheet.faults("name", (latitude == 0) & (longitude == 0), cause)
    # Where a column may be absent, a misspelt one would be passed over in silence.
    absent = [heading for heading in _HEADINGS if not sheet.has(heading)]
    if absent and (unread := [cell for cell in sheet.header.cells if cell and keyword(cell) not in _HEADINGS]):
        cause = f"there is no column {' or '.join(absent)}, and these are not read: {quoted(', '.join(unread))}."
        doubts.append(Fault(sheet.name, sheet.header.line, cause))
    if sheet.has("population") and not any(sheet.texts("population")):
        doubts.append(Fault(sheet.name, sheet.header.line, "no row has a population, so all are of one size."))
    return doubts
