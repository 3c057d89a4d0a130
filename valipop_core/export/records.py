"""Who gets a birth, death or marriage record, and the writing of the three files."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from valipop_core.config.settings import RecordSettings
from valipop_core.export.ds import DS
from valipop_core.export.eg_skye import EG_SKYE
from valipop_core.export.fields import Couple, Person, Rows
from valipop_core.export.record_format import Fields, RecordFormat
from valipop_core.export.register import Register
from valipop_core.export.td import TD
from valipop_core.export.values import Giveaway
from valipop_core.export.vis_processing import VIS_PROCESSING
from valipop_core.foundation.arrays import NEVER
from valipop_core.foundation.csv_writer import write_csv
from valipop_core.foundation.dates import day_number
from valipop_core.foundation.files import PathLike

FORMATS: Mapping[str, RecordFormat] = {"TD": TD, "DS": DS, "EG_SKYE": EG_SKYE, "VIS_PROCESSING": VIS_PROCESSING}


class Recorded(NamedTuple):
    birth: Person
    death: Person
    marriage: Couple


def write_records(register: Register, settings: RecordSettings, folder: PathLike) -> None:
    layout = FORMATS[settings.output_record_format]
    for kind, subjects in in_scope(register, settings)._asdict().items():
        write_rows(subjects, getattr(layout, kind), Path(folder, f"{kind}_records.csv"))


def in_scope(register: Register, settings: RecordSettings) -> Recorded:
    population = register.population
    people, couples, t0 = population.people, population.partnerships, day_number(settings.t0)
    target = people.birth_date >= t0
    births = people.born_here & target & ~people.from_structure
    deaths = people.resident & (people.death_date != NEVER) & (people.death_date >= t0)
    both_here = np.maximum(people.entry[couples.male_id], people.entry[couples.female_id])
    weddings = (couples.marriage_date != NEVER) & (couples.marriage_date >= np.maximum(both_here, t0))
    if settings.record_scope == "target_population":
        deaths &= target
        weddings &= target[couples.male_id] | target[couples.female_id] | (population.last_birth >= t0)
    born, dead, married = map(np.flatnonzero, (births, deaths, weddings))
    return Recorded(Person(register, born), Person(register, dead), Couple(register, married))


def write_rows(subjects: Rows, fields: Fields, path: Path) -> None:
    columns = ([field(batch) for _, field in fields] for batch in subjects.batches(f"Writing {path.name}"))
    batches = ([column.values if isinstance(column, Giveaway) else column for column in batch] for batch in columns)
    write_csv([heading for heading, _ in fields], batches, path)
