"""Reads what the report sets beside real figures: a run's lives, its first census and its errors."""

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.population.columns import Population
from valipop_core.report.errors_made import measures_of_errors
from valipop_core.report.households import CENSUS_COLUMNS, measures_of_households
from valipop_core.report.lives import measures_of_lives
from valipop_core.report.measures import Measure
from valipop_core.storage.csv_reader import count_filled, read_csv_columns
from valipop_core.storage.parquet import opened

_DEATHS = "records/death_records.csv"


def beside_real(
    run: Path, population: Population, start: int, end: int, clean_files: Sequence[str], with_noise: bool
) -> dict[str, list[Measure]]:
    """`clean_files` are the records and censuses that the run has switched on."""
    names = sorted("/".join(Path(path).parts[-2:]) for path in clean_files)
    censuses = [name for name in names if name.startswith("census/")]
    measures = {"lives": measures_of_lives(population, start, end)}
    if censuses:
        measures["households"] = measures_of_households(read_csv_columns(run / censuses[0], CENSUS_COLUMNS))
    if with_noise and names:
        # A death record has every kind of column.
        measures["noise"] = _errors_in(run, _DEATHS if _DEATHS in names else censuses[0])
    return measures


def _errors_in(run: Path, name: str) -> list[Measure]:
    with opened(run / "transcribed/changes.parquet") as file:
        parts = file.iter_batches(columns=["file", "column", "field", "error"])
        own = [part.filter(pc.equal(part["file"], name)) for part in parts]
    if not own:
        return []
    changes = pa.Table.from_batches(own).cast(pa.schema(dict.fromkeys(own[0].schema.names, pa.string())))
    filled, records = count_filled(run / name, pc.unique(changes["column"]).drop_null().to_pylist())
    return measures_of_errors(changes, filled, records)
