"""Population structures for tests, which go through the files and the reader."""

import tempfile
from functools import cache
from pathlib import Path

from tests.support.runs import rates_for, settings_for, simulate, structure_for

HEADER = "age_start,age_end,sex,location,year_start,year_end,value"
START = {"initial_population": "structure", "tS": "1900-01-01", "t0": "1900-01-01", "tE": "1901-01-01"}
TOWNS = {
    (low, low + 5, sex, town): size * (100 - low) ** power
    for low in range(0, 95, 5)
    for sex in ("Female", "Male")
    for town, size, power in (("Ayr", 1 if sex == "Male" else 1.1, 1.5), ("Oban", 5, 1))
}


def csv_of(cells, year=1900):
    return "\n".join([HEADER, *(",".join(map(str, (*cell, year, year + 1, n))) for cell, n in cells.items())]) + "\n"


def write_structure_files(folder, structure, scaling=None):
    for name, text in (("structure", structure), ("scaling", scaling)):
        if text is not None:
            (folder / "population" / name).mkdir(parents=True, exist_ok=True)
            (folder / "population" / name / "all.csv").write_text(text, encoding="utf-8")


def read(text, scaling=None, **changes):
    settings = settings_for(**START | changes)
    with tempfile.TemporaryDirectory() as folder:
        write_structure_files(Path(folder), text, scaling)
        return settings, structure_for(settings, Path(folder))


@cache
def run_from(text=None, scaling=None, **changes):
    """With the example's tables."""
    settings, structure = read(text or csv_of(TOWNS), scaling, **changes)
    rates = rates_for(settings)
    return settings, rates, structure, simulate(settings, rates, structure=structure).state.population()
