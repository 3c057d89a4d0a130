"""The true links between records, and the records as a linker should see them."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import RecordSettings
from valipop_core.linkage.blind import Noise, blind_records
from valipop_core.linkage.tasks import census_tasks
from valipop_core.noise.originals import Entries, Original, census_original, entries_of, vital_originals
from valipop_core.noise.profile import Profile
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.long_tables import Batched
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import mix, stream
from valipop_core.population.columns import follow
from valipop_core.records.histories import children_of_partnerships
from valipop_core.records.kinds import table_name
from valipop_core.records.register import Register
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import words
from valipop_core.records.vital import format_name

_BATCH_ROWS = 500_000


class _Numbered:
    """One file of blind records. Their record ids follow their order, so no gap shows where a record was lost."""

    def __init__(self, original: Original, entries: Entries, order: Array, first_id: int) -> None:
        """`order` gives, for each blind record in turn, its row among `entries`."""
        self.original, self.order, self.entries = original, order, entries.take(order)
        self.kind, self.subjects = original.kind, original.subjects.rows(self.entries.records)
        self.first_id, self.end_id = first_id, first_id + len(order)
        population = self.subjects.register.population
        owners = population.partnerships if isinstance(self.subjects, Couple) else population.people
        self._places = np.full((1 + self.entries.is_duplicate.any(), len(owners)), NOBODY, np.int32)
        self._places[self.entries.is_duplicate.astype(np.int8), self.subjects.ids] = np.arange(len(order))

    def record_ids(self, ids: Array) -> list[Array]:
        """Of these people's or partnerships' records, and then of their duplicates. NOBODY where there is none."""
        found = (follow(places, ids) for places in self._places)
        return [np.where(places == NOBODY, NOBODY, places + np.int64(self.first_id)) for places in found]


class Links(NamedTuple):
    tables: dict[str, Batched]
    """The blind records, the roles and each task's true pairs, by the names of their files."""
    contents: dict[str, Any]
    """The record format, the censuses' years, each kind's first record id, and the numbers of records and pairs."""


def true_links(
    register: Register, settings: RecordSettings, census_dates: Sequence[date] = (), noise: Noise | None = None
) -> Links:
    """All that a linker needs, and the truth to score it by. With noise, the records are the transcribed ones."""
    profile = noise.profile if noise else Profile()
    births, deaths, marriages = _shuffled(vital_originals(register, settings), profile)
    years = [night.year for night in census_dates]
    censuses = [_census(register, night, noise) for night in census_dates]
    files = {file.kind: file for file in (births, deaths, marriages, *censuses)}
    tables = {table_name(kind): _blind(file, noise) for kind, file in files.items()}
    headings = ["record_id", "record_type", "id", "row", "role", "person_id", *(["transcribed_row"] if noise else [])]
    tables["roles"] = Batched(headings, (batch[: len(headings)] for file in files.values() for batch in _roles(file)))

    born, wed = births.original.subjects, marriages.original.subjects
    assert isinstance(born, Person) and isinstance(wed, Couple)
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
        counted = files[right].original.subjects.ids
        tables[task], pairs[task] = _pairs(files[left], counted, files[right], counted)
    contents = {
        "record_format": format_name(settings),
        "census_years": years,
        "first_ids": {kind: file.first_id for kind, file in files.items()},
        "records": {kind: len(file.order) for kind, file in files.items()},
        "pairs": pairs,
    }
    return Links(tables, contents)


def _shuffled(originals: Sequence[Original], profile: Profile) -> Iterator[_Numbered]:
    """Each file is numbered on from the one before."""
    first_id = 0
    for original in originals:
        entries, salt = entries_of(original, profile), stream(0, f"order of {original.kind} records")
        # A duplicate has a key of its own, or it would lie next to the first entry.
        keys = np.where(entries.is_duplicate, entries.keys.record, original.subjects.keys[entries.records])
        yield _Numbered(original, entries, np.argsort(mix(keys, salt), kind="stable"), first_id)
        first_id += len(keys)


def _census(register: Register, night: date, noise: Noise | None) -> _Numbered:
    """Its ids start with its year, so another census changes none.

    Its own order tells no more than its true addresses. With noise that would be more than is written, and a
    duplicate would lie below its first entry, so then the lines stand in a random order.
    """
    original = census_original(register, night)
    entries = entries_of(original, noise.profile if noise else Profile())
    order = np.arange(len(entries.records))
    if noise:
        order = np.argsort(mix(entries.keys.record, stream(0, "order of a census's lines")), kind="stable")
    most_vital_records = 2 * len(register.population.people) + len(register.population.partnerships)
    first_id = night.year * 10 ** len(str(most_vital_records))
    return _Numbered(original, entries, order, first_id)


def _blind(file: _Numbered, noise: Noise | None) -> Batched:
    return blind_records(file.original, file.entries, file.order, file.first_id, noise)


def _roles(file: _Numbered) -> Iterator[list[pa.Array]]:
    done = 0
    for batch in file.subjects.batches(f"Writing the roles in {file.kind} records"):
        roles = batch.mentions
        people = np.stack([mention.ids for mention in roles.values()], axis=1)
        record, role = np.nonzero(people != NOBODY)
        places, done = done + record, done + len(batch.ids)
        yield [
            pa.array(file.first_id + places),
            words([file.kind], np.zeros(len(record))),
            pa.array(batch.ids[record]),
            pa.array(file.entries.records[places]),
            words(list(roles), role),
            pa.array(people[record, role]),
            pa.array(file.order[places]),
        ]


def _siblings(born: Person, births: _Numbered) -> tuple[Array, _Numbered, Array]:
    """Children of one partnership, each pair in both orders."""
    population = born.register.population
    recorded = births.record_ids(np.arange(len(population.people)))[0] != NOBODY
    children, family = children_of_partnerships(population, recorded), born.parents.ids
    one, other = np.repeat(born.ids, children.count(family)), children.whole(family)
    return one[one != other], births, other[one != other]


def _pairs(lefts: _Numbered, left_ids: Array, others: _Numbered, right_ids: Array) -> tuple[Batched, int]:
    """The pairs of which both records exist, and their number. A duplicate is in all that its first entry is in."""
    found = []
    for left, right in product(lefts.record_ids(left_ids), others.record_ids(right_ids)):
        # The left file has the lower ids. Within one file, this keeps one of a pair's two orders.
        both = np.flatnonzero((left != NOBODY) & (left < right))
        found.append((left[both], right[both], left_ids[both], right_ids[both]))
    columns = [np.concatenate(parts) for parts in zip(*found, strict=True)]
    order = order_by(columns[0], columns[1])
    parts = (order[first : first + _BATCH_ROWS] for first in range(0, len(order), _BATCH_ROWS))
    batches = ([pa.array(column[part]) for column in columns] for part in parts)
    return Batched(("left", "right", "left_id", "right_id"), batches), len(order)
