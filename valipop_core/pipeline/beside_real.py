"""Reads what the report sets beside real figures: a run's lives, its first census and its errors."""

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.population.columns import Population
from valipop_core.storage.csv_reader import count_filled, read_csv_columns
from valipop_core.storage.parquet import opened
from valipop_core.validation.realism import errors, households, lives
from valipop_core.validation.realism.marks import Figures, figures_of

_DEATHS = "records/death_records.csv"


def beside_real(
    run: Path, population: Population, start: int, end: int, clean_files: Sequence[str], with_noise: bool
) -> dict[str, Figures]:
    """`clean_files` are the records and censuses that the run has switched on."""
    names = sorted("/".join(Path(path).parts[-2:]) for path in clean_files)
    censuses = [name for name in names if name.startswith("census/")]
    figures = {"lives": figures_of(lives.MARKS, lives.Lives(population, start, end))}
    if censuses:
        census = read_csv_columns(run / censuses[0], households.COLUMNS).to_pandas()
        figures["households"] = figures_of(households.MARKS, census)
    if with_noise and names:
        # A death record has every kind of column.
        figures["noise"] = _errors_in(run, _DEATHS if _DEATHS in names else censuses[0])
    return figures


def _errors_in(run: Path, name: str) -> Figures:
    """A field that the file lacks, or that noise left alone, has no row."""
    with opened(run / "transcribed/changes.parquet") as file:
        parts = file.iter_batches(columns=["file", "column", "field", "error"])
        own = [part.filter(pc.equal(part["file"], name)) for part in parts]
    if not own:
        return {}
    changes = pa.Table.from_batches(own).to_pandas()
    made = errors.Errors(changes, *count_filled(run / name, list(changes["column"].dropna().unique())))
    return {mark: figure for mark, figure in figures_of(errors.MARKS, made).items() if figure is not None}
