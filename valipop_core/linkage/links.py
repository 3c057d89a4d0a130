"""The true links between records, and the records as a linker should see them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import RecordSettings
from valipop_core.export.census import CENSUS
from valipop_core.export.enumeration import Enumerated, enumerate_on
from valipop_core.export.histories import children_of_partnerships
from valipop_core.export.kinds import Kind, census_kind, table_name
from valipop_core.export.record_format import Column
from valipop_core.export.records import FORMATS, Recorded, format_name, in_scope, table_of_records
from valipop_core.export.register import Register
from valipop_core.export.subjects import Couple, Person, Subjects
from valipop_core.export.values import words
from valipop_core.linkage.tasks import census_tasks
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.long_tables import Batched
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import mix, stream
from valipop_core.population.columns import follow

_BATCH_ROWS = 500_000


class _Numbered:
    """One file of blind records. Their record ids follow their order."""

    def __init__(self, kind: str, subjects: Subjects, row: Array, owners: int, first_id: int) -> None:
        """`row` gives, for each blind record in turn, its row among `subjects`."""
        self.kind, self.row, self.subjects = kind, row, subjects.rows(row)
        self.first_id, self.end_id = first_id, first_id + len(row)
        self._places = np.full(owners, NOBODY, np.int32)
        self._places[self.subjects.ids] = np.arange(len(row))

    def record_id(self, ids: Array) -> Array:
        """NOBODY for a person or partnership that has no such record."""
        places = follow(self._places, ids)
        return np.where(places == NOBODY, NOBODY, places + np.int64(self.first_id))


class Links(NamedTuple):
    tables: dict[str, Batched]
    """The blind records, the roles and each task's true pairs, by the names of their files."""
    contents: dict[str, Any]
    """The record format, the censuses' years, each kind's first record id, and the numbers of records and pairs."""


def true_links(register: Register, settings: RecordSettings, census_dates: Sequence[date] = ()) -> Links:
    """All that a linker needs, and the truth to score it by."""
    name, recorded = format_name(settings), in_scope(register, settings)
    births, deaths, marriages = _shuffle(recorded)
    years, censuses = [night.year for night in census_dates], [_census(register, night) for night in census_dates]
    files = {file.kind: file for file in (births, deaths, marriages, *censuses)}
    tables = {table_name(kind): _blind(file, FORMATS[name].get(kind, CENSUS)) for kind, file in files.items()}
    roles = (batch for file in files.values() for batch in _roles(file))
    tables["roles"] = Batched(("record_id", "record_type", "id", "row", "role", "person_id"), roles)

    born, wed = recorded.birth, recorded.marriage
    tasks = {
        "birth_death": (born.ids, deaths, born.ids),
        "birth_marriage": (np.concatenate([wed.man.ids, wed.woman.ids]), marriages, np.tile(wed.ids, 2)),
        "birth_parents_marriage": (born.ids, marriages, born.parents.ids),
        "siblings": _siblings(born, births),
    }
    pairs = {}
    for task, sides in tasks.items():
        tables[task], pairs[task] = _pairs(births, *sides)
    for task, (left, right) in census_tasks(years).items():
        counted = files[right].subjects.ids
        tables[task], pairs[task] = _pairs(files[left], counted, files[right], counted)
    contents = {
        "record_format": name,
        "census_years": years,
        "first_ids": {kind: file.first_id for kind, file in files.items()},
        "records": {kind: len(file.row) for kind, file in files.items()},
        "pairs": pairs,
    }
    return Links(tables, contents)


def _shuffle(recorded: Recorded) -> tuple[_Numbered, _Numbered, _Numbered]:
    population, wed = recorded.birth.register.population, recorded.marriage
    keys, people = population.people.random_key, len(population.people)
    births = _shuffled("birth", recorded.birth, keys[recorded.birth.ids], people, 0)
    deaths = _shuffled("death", recorded.death, keys[recorded.death.ids], people, births.end_id)
    couple_keys = mix(keys[wed.man.ids], keys[wed.woman.ids])
    return births, deaths, _shuffled("marriage", wed, couple_keys, len(population.partnerships), deaths.end_id)


def _shuffled(kind: str, subjects: Subjects, keys: Array, owners: int, first_id: int) -> _Numbered:
    # A person's key already depends on the seed.
    row = np.argsort(mix(keys, stream(0, f"order of {kind} records")), kind="stable")
    return _Numbered(kind, subjects, row, owners, first_id)


def _census(register: Register, night: date) -> _Numbered:
    """Its households are already in a random order. Its ids start with its year, so another census changes none."""
    people, counted = len(register.population.people), enumerate_on(register, day_number(night))
    most_vital_records = 2 * people + len(register.population.partnerships)
    first_id = night.year * 10 ** len(str(most_vital_records))
    return _Numbered(census_kind(night.year), counted, np.arange(len(counted.ids)), people, first_id)


def _blind(file: _Numbered, columns: Sequence[Column[Any]]) -> Batched:
    record_id = Column[Subjects]("record_id", Kind.ID, lambda rows: pa.array(file.record_id(rows.ids)))
    kept = [replace(column, value=column.blind_value or column.value) for column in columns if column.kind != Kind.ID]
    return table_of_records(file.kind, file.subjects, [record_id, *kept])


def _roles(file: _Numbered) -> Iterator[list[pa.Array]]:
    done = 0
    for batch in file.subjects.batches(f"Writing the roles in {file.kind} records"):
        roles = _people_in(file.kind, batch)
        people = np.stack([person.ids for person in roles.values()], axis=1)
        record, role = np.nonzero(people != NOBODY)
        ids, rows, done = batch.ids[record], file.row[done + record], done + len(batch.ids)
        kind, names = words([file.kind], np.zeros(len(record))), words(list(roles), role)
        yield [
            pa.array(file.record_id(ids)),
            kind,
            pa.array(ids),
            pa.array(rows),
            names,
            pa.array(people[record, role]),
        ]


def _people_in(kind: str, rows: Subjects) -> dict[str, Person]:
    if isinstance(rows, Couple):
        spouses = {"groom": rows.man, "bride": rows.woman}
        parents = {
            f"{role}_{parent}": getattr(spouses[role], parent) for role in spouses for parent in ("mother", "father")
        }
        return spouses | parents
    assert isinstance(rows, Person)
    if isinstance(rows, Enumerated):
        return {"person": rows}
    if kind == "birth":
        return {"child": rows, "mother": rows.mother, "father": rows.father}
    return {"deceased": rows, "mother": rows.mother, "father": rows.father, "spouse": rows.last_spouse}


def _siblings(born: Person, births: _Numbered) -> tuple[Array, _Numbered, Array]:
    """Children of one partnership, each pair once."""
    population = born.register.population
    recorded = births.record_id(np.arange(len(population.people))) != NOBODY
    children, family = children_of_partnerships(population, recorded), born.parents.ids
    one, other = np.repeat(born.ids, children.count(family)), children.whole(family)
    once = births.record_id(one) < births.record_id(other)
    return one[once], births, other[once]


def _pairs(lefts: _Numbered, left_ids: Array, others: _Numbered, right_ids: Array) -> tuple[Batched, int]:
    """The pairs of which both records exist, and their number."""
    columns = (lefts.record_id(left_ids), others.record_id(right_ids), left_ids, right_ids)
    both = np.flatnonzero((columns[0] != NOBODY) & (columns[1] != NOBODY))
    both = both[order_by(columns[0][both], columns[1][both])]
    parts = (both[first : first + _BATCH_ROWS] for first in range(0, len(both), _BATCH_ROWS))
    batches = ([pa.array(column[part]) for column in columns] for part in parts)
    return Batched(("left", "right", "left_id", "right_id"), batches), len(both)
