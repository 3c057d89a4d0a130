"""Reads what the report sets beside real figures: a run's lives, its first censuses and its errors."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.parishes import Parishes
from valipop_core.numerics.csv_text import never_formulas
from valipop_core.storage.csv_reader import count_filled, read_csv_columns
from valipop_core.storage.parquet import opened
from valipop_core.validation.realism import errors, households, lives, places, work
from valipop_core.validation.realism.marks import Figures, figures_of

_DEATHS = "records/death_records.csv"


def beside_real(
    run: Path,
    events: lives.Lives,
    parishes: Parishes,
    clean_files: Sequence[str],
    with_noise: bool,
    working: work.WorkingLives | None = None,
) -> dict[str, Figures]:
    """`clean_files` are the records and censuses that the run has switched on."""
    names = sorted("/".join(Path(path).parts[-2:]) for path in clean_files)
    censuses = [name for name in names if name.startswith("census/")]
    figures = {"lives": figures_of(lives.MARKS, events) | places.FIRST_COUSINS.figure(events)}
    figures["work"] = figures_of(work.OVER_TIME, working) if working else {}
    if censuses:
        census = _read(run / censuses[0], [*households.COLUMNS, *work.COLUMNS, *places.COLUMNS, *places.DECADE_COLUMNS])
        figures["households"] = figures_of(households.MARKS, census)
        figures["work"] |= figures_of(work.MARKS, census)
    if events.population.residences:
        figures["places"] = places.ONE_PARISH.figure(events)
        if censuses:
            figures["places"] |= _places_in(census, parishes) | _moved_house(census, run, censuses)
    if with_noise and names:
        # A death record has every kind of column.
        figures["noise"] = _errors_in(run, _DEATHS if _DEATHS in names else censuses[0])
    return figures


def _read(census: Path, columns: list[str]) -> pd.DataFrame:
    numbers = ("household_id", "person_id", "age")
    return read_csv_columns(census, list(dict.fromkeys(columns)), numbers).to_pandas()


def _places_in(census: pd.DataFrame, parishes: Parishes) -> Figures:
    as_in_csv = replace(parishes, names=tuple(never_formulas(pa.array(parishes.names)).to_pylist()))
    return figures_of(places.MARKS, places.with_distances(census, as_in_csv))


def _moved_house(first: pd.DataFrame, run: Path, censuses: list[str]) -> Figures:
    """Nothing, unless a census follows the first after ten years."""
    later = re.sub(r"\d+", lambda year: f"{int(year[0]) + 10:0{len(year[0])}}", censuses[0])
    return places.MOVED_HOUSE.figure((first, _read(run / later, places.DECADE_COLUMNS))) if later in censuses else {}


def _errors_in(run: Path, name: str) -> Figures:
    """A field that the file lacks, or that noise left alone, has no row."""
    with opened(run / "transcribed/changes.parquet") as file:
        parts = file.iter_batches(columns=["file", "row", "column", "field", "error"])
        own = [part.filter(pc.equal(part["file"], name)) for part in parts]
    if not own:
        return {}
    changes = pa.Table.from_batches(own).to_pandas()
    made = errors.Errors(changes, *count_filled(run / name, list(changes["column"].dropna().unique())))
    return {mark: figure for mark, figure in figures_of(errors.MARKS, made).items() if figure is not None}
