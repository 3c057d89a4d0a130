"""Who gets a birth, death or marriage record, and the three tables of records."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from valipop_core.config.settings import RecordSettings
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.long_tables import Batched
from valipop_core.population.selections import SomePartnerships, SomePeople
from valipop_core.records.events import Birth, Death, Wedding
from valipop_core.records.formats.ds import DS
from valipop_core.records.formats.eg_skye import EG_SKYE
from valipop_core.records.formats.record_format import Column, RecordFormat
from valipop_core.records.formats.td import TD
from valipop_core.records.formats.vis_processing import VIS_PROCESSING
from valipop_core.records.kinds import RECORD_KINDS, table_name
from valipop_core.records.register import Register
from valipop_core.records.subjects import Subjects

FORMATS: Mapping[str, RecordFormat] = {"TD": TD, "DS": DS, "EG_SKYE": EG_SKYE, "VIS_PROCESSING": VIS_PROCESSING}


class Recorded(NamedTuple):
    """The subjects of each kind of record."""

    birth: Birth
    death: Death
    marriage: Wedding


def records(register: Register, settings: RecordSettings) -> dict[str, Batched]:
    """The birth, death and marriage records, by the names of their tables."""
    columns, recorded = FORMATS[format_name(settings)], in_scope(register, settings)
    return {table_name(kind): table_of_records(kind, getattr(recorded, kind), columns[kind]) for kind in RECORD_KINDS}


def format_name(settings: RecordSettings) -> str:
    """Links, and a run in memory, have records in TD even where the config asks for none."""
    return "TD" if settings.output_record_format == "NONE" else settings.output_record_format


def in_scope(register: Register, settings: RecordSettings) -> Recorded:
    """Those whose birth, death or wedding is registered, by `record_scope`."""
    population, t0 = register.population, day_number(settings.t0)
    everyone = settings.record_scope != "target_population"
    born, dead, married = [], [], []
    for people in SomePeople.batches(population.people):
        target = people.birth_date >= t0
        born.append(people.ids_where(people.born_here & target & ~people.from_structure))
        died = people.resident & (people.death_date != NEVER) & (people.death_date >= t0)
        dead.append(people.ids_where(died & (target | everyone)))
    for couples in SomePartnerships.batches(population.partnerships):
        partners = np.array([couples.male_id, couples.female_id])
        both_here = population.people.entry.take(partners).max(axis=0)
        wed = (couples.marriage_date != NEVER) & (couples.marriage_date >= np.maximum(both_here, t0))
        if not everyone:
            younger = population.people.birth_date.take(partners).max(axis=0)
            wed &= (younger >= t0) | (population.last_birth[couples.rows] >= t0)
        married.append(couples.ids_where(wed))
    births, deaths, weddings = (np.concatenate(ids, dtype=np.int32) for ids in (born, dead, married))
    return Recorded(Birth(register, births), Death(register, deaths), Wedding(register, weddings))


def table_of_records(kind: str, subjects: Subjects, columns: Sequence[Column[Any]]) -> Batched:
    """A row for each subject."""
    batches = ([column.value(batch) for column in columns] for batch in subjects.batches(f"Writing {kind} records"))
    return Batched([column.heading for column in columns], batches)
