"""Who gets a birth, death or marriage record, and the writing of the three files."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import RecordSettings
from valipop_core.export.fields import Couple, Person, Rows
from valipop_core.export.register import Register
from valipop_core.export.td import TD
from valipop_core.foundation.arrays import NEVER, Array
from valipop_core.foundation.csv_writer import write_csv
from valipop_core.foundation.dates import day_number
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.stage import Progress
from valipop_core.population.columns import Population

Subject = TypeVar("Subject", bound=Rows)

_FORMATS = {"TD": TD}
_BATCH_ROWS = 100_000


def write_records(register: Register, settings: RecordSettings, folder: PathLike) -> None:
    layout = _FORMATS[settings.output_record_format]
    births, deaths, marriages = _in_scope(register.population, settings)
    _write(Person(register, births), layout.births, Path(folder, "birth_records.csv"))
    _write(Person(register, deaths), layout.deaths, Path(folder, "death_records.csv"))
    _write(Couple(register, marriages), layout.marriages, Path(folder, "marriage_records.csv"))


def _in_scope(population: Population, settings: RecordSettings) -> tuple[Array, Array, Array]:
    people, couples, t0 = population.people, population.partnerships, day_number(settings.t0)
    target = people.birth_date >= t0
    deaths = people.resident & (people.death_date != NEVER) & (people.death_date >= t0)
    both_here = np.maximum(people.entry[couples.male_id], people.entry[couples.female_id])
    weddings = (couples.marriage_date != NEVER) & (couples.marriage_date >= np.maximum(both_here, t0))
    if settings.record_scope == "target_population":
        deaths &= target
        weddings &= target[couples.male_id] | target[couples.female_id] | (population.last_birth >= t0)
    return np.flatnonzero(people.born_here & target), np.flatnonzero(deaths), np.flatnonzero(weddings)


def _write(subjects: Subject, fields: Mapping[str, Callable[[Subject], pa.Array]], path: Path) -> None:
    def batches() -> Iterator[list[pa.Array]]:
        progress = Progress(f"Writing {path.name}", len(subjects.ids))
        for first in range(0, len(subjects.ids), _BATCH_ROWS):
            progress.show(first)
            batch = type(subjects)(subjects.register, subjects.ids[first : first + _BATCH_ROWS])
            yield [field(batch) for field in fields.values()]

    write_csv(list(fields), batches(), path)
