"""Reads a table with a row for each parish."""

from pathlib import Path

import numpy as np

from valipop_core.geography.parishes import Parishes
from valipop_core.reading.sheets import read_sheet


def read_parish_table(path: Path, file: str) -> Parishes:
    """In order of name, so that sorting the rows changes no result."""
    sheet = read_sheet(path, file, ("name", "latitude", "longitude"))
    names = sheet.texts("name")
    counties = sheet.texts("county") if sheet.has("county") else [""] * len(names)
    size = sheet.numbers("population", people=True) if sheet.has("population") else np.ones(len(names))
    order = sorted(range(len(names)), key=names.__getitem__)
    return Parishes(
        tuple(names[row] for row in order),
        tuple(counties[row] or None for row in order),
        *(column[order] for column in (sheet.numbers("latitude"), sheet.numbers("longitude"), size)),
    )
