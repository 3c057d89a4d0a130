"""From the rows of the files to one run's structure: the right year, scaled, and cut to the range of ages."""

from datetime import date
from pathlib import Path
from typing import Protocol

import pandas as pd

from valipop_core.errors import InputError, refusal
from valipop_core.inputs.oldest_bins import with_oldest_thinned
from valipop_core.inputs.properties import SCALING, STRUCTURE
from valipop_core.inputs.scaling import latest_by, scaling_of
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.structure_checks import missing_people, read_structure_tables, unusable
from valipop_core.inputs.structure_files import ANY
from valipop_core.log import log
from valipop_core.numerics.dates import MAX_AGE


class Keys(Protocol):
    """The config keys that choose a structure."""

    @property
    def tS(self) -> date: ...
    @property
    def t0(self) -> date: ...
    @property
    def age_start(self) -> float | None: ...
    @property
    def age_end(self) -> float | None: ...
    @property
    def untracking_age(self) -> float | None: ...


def choose_structure(input_dir: Path, keys: Keys, warn: bool = True) -> Structure:
    """The table for the run's first year, cut to the range of ages and scaled. `warn` logs what it lacks."""
    rows, factors = read_structure_tables(input_dir)
    if rows is None:
        cause = "this folder is missing or empty, and initial_population = structure needs it."
        raise refusal(STRUCTURE.folder, None, cause)
    start = _start(rows, keys)
    cells, fixed_age = _latest(rows, start), keys.age_start is not None and keys.age_start == keys.age_end
    name = _files(cells)
    if faults := unusable(cells):
        raise InputError(faults)
    for warning in missing_people(cells) if warn else ():
        log.warning("%s", warning)
    cells = _in_range(with_oldest_thinned(cells, input_dir, start), keys, fixed_age)
    if factors is not None:
        cells = cells.assign(value=cells["value"] * scaling_of(cells, _latest(factors, start)))
    if not cells["value"].any():
        raise refusal(name, None, f"in the table for {start.year}, {_why_empty(keys, factors is not None)}")
    locations = tuple(sorted(set(cells["location"]) - {ANY}))
    values = cells["value"].to_numpy() / cells["value"].max()
    return Structure(
        file=name,
        start=start,
        fixed_age=fixed_age,
        locations=locations,
        location=pd.Index(locations, dtype=object).get_indexer(pd.Index(cells["location"], dtype=object)),
        male=(cells["sex"] == "M").to_numpy(),
        age_start=cells["age_start"].to_numpy(float),
        age_end=cells["age_end"].to_numpy(float),
        share=values / values.sum(),
    )


def _start(rows: pd.DataFrame, keys: Keys) -> date:
    """A config that was written for a burn-in has a tS long before any census, and should still work."""
    first = rows["year_start"].min()
    if not keys.tS.year < first <= keys.t0.year:
        return keys.tS
    log.warning("The earliest structure is for %g, after tS (%s), so the run starts at t0.", first, keys.tS)
    return keys.t0


def _latest(rows: pd.DataFrame, start: date) -> pd.DataFrame:
    years = rows["year_start"]
    if years.min() > start.year:
        cause = f"the earliest year_start is {years.min():g}, which is after the run's start in {start.year}."
        raise refusal(_files(rows), None, cause)
    return latest_by(rows, start.year)


def _files(rows: pd.DataFrame) -> str:
    return " + ".join(sorted(rows["file"].unique()))


def _in_range(cells: pd.DataFrame, keys: Keys, fixed_age: bool) -> pd.DataFrame:
    """A cut bin keeps the share of its width that is left. Nobody starts out already untracked."""
    low, high, limit = keys.age_start or 0, MAX_AGE if keys.age_end is None else keys.age_end, keys.untracking_age
    if fixed_age:
        cells = cells[(cells["age_start"] <= low) & (low < cells["age_end"]) & (low < (limit or MAX_AGE))]
        low, high = 0, MAX_AGE
    start, end = cells["age_start"].clip(lower=low), cells["age_end"].clip(upper=min(high, limit or MAX_AGE))
    value = cells["value"] * ((end - start) / (cells["age_end"] - cells["age_start"]))
    return cells.assign(age_start=start, age_end=end, value=value)[start < end]


def _why_empty(keys: Keys, scaled: bool) -> str:
    given = {"age_start": keys.age_start, "age_end": keys.age_end, "untracking_age": keys.untracking_age}
    limits = [f"{key} = {value:g}" for key, value in given.items() if value is not None] + [SCALING.folder] * scaled
    return f"nobody is left after {', '.join(limits)}."
