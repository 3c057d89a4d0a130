"""What is wrong or doubtful in a structure, whatever a run's settings."""

from pathlib import Path

import pandas as pd

from valipop_core.errors import Fault, InputError
from valipop_core.inputs.properties import SCALING, STRUCTURE
from valipop_core.inputs.scaling import latest_by, scaling_of
from valipop_core.inputs.structure_files import ANY, MAX_LOCATIONS, faults_where, next_start, read_cells, spelled_as_in

_CHILDHOOD = 15
_PLACE = ["year_start", "location"]


def check_structure(input_dir: Path) -> tuple[list[Fault], list[Fault]]:
    """The faults and the warnings of every year's table. Neither folder need exist."""
    try:
        rows, factors = read_structure_tables(input_dir)
    except InputError as error:
        return error.faults, []
    if rows is None:
        return [], []
    faults = [fault for _, cells in rows.groupby("year_start") for fault in unusable(cells)]
    return faults or _scaled_away(rows, factors), missing_people(rows)


def _scaled_away(rows: pd.DataFrame, factors: pd.DataFrame | None) -> list[Fault]:
    """Each year's table under the factors that would apply in that year."""
    faults = []
    for _, cells in rows.groupby("year_start"):
        year = cells["year_start"].iloc[0]
        in_force = None if factors is None else latest_by(factors, year)
        if in_force is not None and not (cells["value"] * scaling_of(cells, in_force)).any():
            cause = f"in the table for {year:g}, nobody is left after {SCALING.folder}."
            faults.append(Fault(cells["file"].iloc[0], None, cause))
    return faults


def read_structure_tables(input_dir: Path) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """The rows of the structure and of its scaling, with one spelling for each location."""
    tables: list[pd.DataFrame | None] = []
    faults = []
    for prop in (STRUCTURE, SCALING):
        try:
            tables.append(read_cells(prop, input_dir))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    rows, factors = tables
    if rows is not None and factors is not None:
        factors["location"] = spelled_as_in(factors["location"], rows["location"])
        unknown = ~factors["location"].isin([ANY, *rows["location"].unique()]) & ~factors["location"].duplicated()
        if faults := faults_where(
            factors, unknown, "the structure has no location {location}, so this scales nothing."
        ):
            raise InputError(faults)
    return rows, factors


def unusable(cells: pd.DataFrame) -> list[Fault]:
    """Why no run could start from one year's table."""
    file, year, places = cells["file"].iloc[0], cells["year_start"].iloc[0], len(set(cells["location"]) - {ANY})
    if places > MAX_LOCATIONS:
        return [Fault(file, None, f"there are {places:,} locations, and the limit is {MAX_LOCATIONS:,}.")]
    return [] if cells["value"].any() else [Fault(file, None, f"in the table for {year:g}, every value is 0.")]


def missing_people(cells: pd.DataFrame) -> list[Fault]:
    """Warnings, since a table may leave out the bins that hold nobody, and a run may follow one cohort."""
    place, sex = cells.groupby(_PLACE), [cells["year_start"], cells["sex"]]
    cells = cells.assign(next_start=next_start(cells), oldest=place["age_end"].transform("max"))
    # A small place may well have no children, so values of 0 count only over all locations.
    people = cells["value"].groupby(sex).transform("sum")
    children = cells["value"].where(cells["age_start"] < _CHILDHOOD, 0).groupby(sex).transform("sum")
    first_here, first_of_all = ~cells.duplicated([*_PLACE, "sex"]), ~cells.duplicated(["year_start", "sex"])
    doubts = {
        "no row has the ages from {age_end:g} to {next_start:g}, so nobody starts at them.": (
            cells["next_start"] > cells["age_end"]
        ),
        "the ages of sex {sex} end at {age_end:g}, and the other's at {oldest:g}. Was the file cut off?": (
            cells["next_start"].isna() & (cells["age_end"] < cells["oldest"])
        ),
        "the ages of sex {sex} start at {age_start:g}, so it has nobody younger. Are rows missing?": (
            first_here & (cells["age_start"] > 0)
        ),
        "in {year_start:g} there is only the sex {sex} here, and nobody of the other. Are rows missing?": (
            first_here & (place["sex"].transform("nunique") == 1)
        ),
        "in {year_start:g} every value for the sex {sex} is 0.": first_of_all & (people == 0),
        "in {year_start:g} every value for children of the sex {sex} is 0.": (
            first_of_all & (cells["age_start"] == 0) & (children == 0) & (people > 0)
        ),
    }
    return [fault for cause, wrong in doubts.items() for fault in faults_where(cells, wrong, cause)]
