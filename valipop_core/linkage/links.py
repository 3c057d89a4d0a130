"""The true links between records, and the records as a linker should see them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import RecordSettings
from valipop_core.export.histories import children_of_partnerships
from valipop_core.export.kinds import Kind, table_name
from valipop_core.export.record_format import Column
from valipop_core.export.records import FORMATS, Recorded, format_name, in_scope, table_of_records
from valipop_core.export.register import Register
from valipop_core.export.subjects import Couple, Person, Subjects
from valipop_core.export.values import words
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.long_tables import Batched
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import mix, stream
from valipop_core.population.columns import follow

_BATCH_ROWS = 500_000


class _Shuffled:
    """One file's records in a random order, which their record ids follow."""

    def __init__(self, kind: str, subjects: Subjects, keys: Array, owners: int, first_id: int) -> None:
        # A person's key already depends on the seed.
        self.kind, self.row = kind, np.argsort(mix(keys, stream(0, f"order of {kind} records")), kind="stable")
        self.subjects = type(subjects)(subjects.register, subjects.ids[self.row])
        self.end_id = first_id + len(self.row)
        self._record_ids = np.full(owners, NOBODY, np.int32)
        self._record_ids[self.subjects.ids] = np.arange(first_id, self.end_id)

    def record_id(self, ids: Array) -> Array:
        """NOBODY for a person or partnership that has no such record."""
        return follow(self._record_ids, ids)


class Links(NamedTuple):
    tables: dict[str, Batched]
    """The blind records, the roles and each task's true pairs, by the names of their files."""
    contents: dict[str, Any]
    """The record format, and the numbers of records and of pairs."""


def true_links(register: Register, settings: RecordSettings) -> Links:
    """All that a linker needs, and the truth to score it by."""
    name, recorded = format_name(settings), in_scope(register, settings)
    files = births, deaths, marriages = _shuffle(recorded)
    tables = {table_name(file.kind): _blind(file, FORMATS[name][file.kind]) for file in files}
    roles = (batch for file in files for batch in _roles(file))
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
    records = {file.kind: len(file.row) for file in files}
    return Links(tables, {"record_format": name, "records": records, "pairs": pairs})


def _shuffle(recorded: Recorded) -> tuple[_Shuffled, _Shuffled, _Shuffled]:
    population, wed = recorded.birth.register.population, recorded.marriage
    keys, people = population.people.random_key, len(population.people)
    births = _Shuffled("birth", recorded.birth, keys[recorded.birth.ids], people, 0)
    deaths = _Shuffled("death", recorded.death, keys[recorded.death.ids], people, births.end_id)
    couple_keys = mix(keys[wed.man.ids], keys[wed.woman.ids])
    return births, deaths, _Shuffled("marriage", wed, couple_keys, len(population.partnerships), deaths.end_id)


def _blind(file: _Shuffled, columns: Sequence[Column[Any]]) -> Batched:
    record_id = Column[Subjects]("record_id", Kind.ID, lambda rows: pa.array(file.record_id(rows.ids)))
    kept = [replace(column, value=column.blind_value or column.value) for column in columns if column.kind != Kind.ID]
    return table_of_records(file.kind, file.subjects, [record_id, *kept])


def _roles(file: _Shuffled) -> Iterator[list[pa.Array]]:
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
    if kind == "birth":
        return {"child": rows, "mother": rows.mother, "father": rows.father}
    return {"deceased": rows, "mother": rows.mother, "father": rows.father, "spouse": rows.last_spouse}


def _siblings(born: Person, births: _Shuffled) -> tuple[Array, _Shuffled, Array]:
    """Children of one partnership, each pair once."""
    population = born.register.population
    recorded = births.record_id(np.arange(len(population.people))) != NOBODY
    children, family = children_of_partnerships(population, recorded), born.parents.ids
    one, other = np.repeat(born.ids, children.count(family)), children.whole(family)
    once = births.record_id(one) < births.record_id(other)
    return one[once], births, other[once]


def _pairs(births: _Shuffled, left_ids: Array, others: _Shuffled, right_ids: Array) -> tuple[Batched, int]:
    """The pairs of which both records exist, and their number."""
    columns = (births.record_id(left_ids), others.record_id(right_ids), left_ids, right_ids)
    both = np.flatnonzero((columns[0] != NOBODY) & (columns[1] != NOBODY))
    both = both[order_by(columns[0][both], columns[1][both])]
    parts = (both[first : first + _BATCH_ROWS] for first in range(0, len(both), _BATCH_ROWS))
    batches = ([pa.array(column[part]) for column in columns] for part in parts)
    return Batched(("left", "right", "left_id", "right_id"), batches), len(both)
