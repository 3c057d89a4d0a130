"""The true links between records, and the records as a linker should see them."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import RecordSettings
from valipop_core.export.fields import Couple, Person, Rows
from valipop_core.export.histories import children_of_partnerships
from valipop_core.export.record_format import Fields
from valipop_core.export.records import FORMATS, Recorded, in_scope, write_rows
from valipop_core.export.register import Register
from valipop_core.export.values import Giveaway, words
from valipop_core.foundation.arrays import NOBODY, Array
from valipop_core.foundation.csv_writer import write_csv
from valipop_core.foundation.files import PathLike, write_json
from valipop_core.foundation.ordering import order_by
from valipop_core.foundation.randomness import mix, stream
from valipop_core.population.columns import follow

_BATCH_ROWS = 500_000


class _Shuffled:
    """One file's records in a random order, which their record ids follow."""

    def __init__(self, kind: str, subjects: Rows, keys: Array, owners: int, first_id: int) -> None:
        # A person's key already depends on the seed.
        self.kind, self.row = kind, np.argsort(mix(keys, stream(0, f"order of {kind} records")), kind="stable")
        self.subjects = type(subjects)(subjects.register, subjects.ids[self.row])
        self.end_id = first_id + len(self.row)
        self._record_ids = np.full(owners, NOBODY, np.int32)
        self._record_ids[self.subjects.ids] = np.arange(first_id, self.end_id)

    def record_id(self, ids: Array) -> Array:
        """NOBODY for a person or partnership that has no such record."""
        return follow(self._record_ids, ids)


def write_links(register: Register, settings: RecordSettings, folder: PathLike) -> None:
    name = "TD" if settings.output_record_format == "NONE" else settings.output_record_format
    recorded = in_scope(register, settings)
    files = births, deaths, marriages = _shuffle(recorded)
    for file in files:
        _write_blind(file, getattr(FORMATS[name], file.kind), Path(folder, f"{file.kind}_records.csv"))
    roles = (batch for file in files for batch in _roles(file))
    write_csv(("record_id", "record_type", "id", "row", "role", "person_id"), roles, Path(folder, "roles.csv"))

    born, wed = recorded.birth, recorded.marriage
    tasks = {
        "birth_death": (born.ids, deaths, born.ids),
        "birth_marriage": (np.concatenate([wed.man.ids, wed.woman.ids]), marriages, np.tile(wed.ids, 2)),
        "birth_parents_marriage": (born.ids, marriages, born.parents.ids),
        "siblings": _siblings(born, births),
    }
    pairs = {task: _write_pairs(births, *sides, Path(folder, f"{task}.csv")) for task, sides in tasks.items()}
    records = {file.kind: len(file.row) for file in files}
    write_json({"record_format": name, "records": records, "pairs": pairs}, Path(folder, "links.json"))


def _shuffle(recorded: Recorded) -> tuple[_Shuffled, _Shuffled, _Shuffled]:
    population, wed = recorded.birth.register.population, recorded.marriage
    keys, people = population.people.random_key, len(population.people)
    births = _Shuffled("birth", recorded.birth, keys[recorded.birth.ids], people, 0)
    deaths = _Shuffled("death", recorded.death, keys[recorded.death.ids], people, births.end_id)
    couple_keys = mix(keys[wed.man.ids], keys[wed.woman.ids])
    return births, deaths, _Shuffled("marriage", wed, couple_keys, len(population.partnerships), deaths.end_id)


def _write_blind(file: _Shuffled, fields: Fields, path: Path) -> None:
    nobody = type(file.subjects)(file.subjects.register, file.subjects.ids[:0])
    kept = [(heading, partial(_blinded, field)) for heading, field in fields if _blinded(field, nobody) is not None]
    write_rows(file.subjects, [("record_id", lambda rows: pa.array(file.record_id(rows.ids))), *kept], path)


def _blinded(field: Callable[[Rows], pa.Array | Giveaway], rows: Rows) -> pa.Array | None:
    column = field(rows)
    return column.instead if isinstance(column, Giveaway) else column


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


def _people_in(kind: str, rows: Rows) -> dict[str, Person]:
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


def _write_pairs(births: _Shuffled, left_ids: Array, others: _Shuffled, right_ids: Array, path: Path) -> int:
    columns = (births.record_id(left_ids), others.record_id(right_ids), left_ids, right_ids)
    both = np.flatnonzero((columns[0] != NOBODY) & (columns[1] != NOBODY))
    both = both[order_by(columns[0][both], columns[1][both])]
    parts = (both[first : first + _BATCH_ROWS] for first in range(0, len(both), _BATCH_ROWS))
    batches = ([pa.array(column[part]) for column in columns] for part in parts)
    write_csv(("left", "right", "left_id", "right_id"), batches, path)
    return len(both)
