"""The noise stage: files of true records become files as a clerk and a transcriber left them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from valipop_core.export.kinds import RECORD_KINDS, table_name
from valipop_core.export.record_format import Column, RecordFormat
from valipop_core.export.records import Recorded
from valipop_core.export.register import Register
from valipop_core.export.subjects import Couple, Subjects
from valipop_core.noise.changes import ChangeLog
from valipop_core.noise.clerk import Clerk, EntryKeys
from valipop_core.noise.draws import NO_ERROR, lottery, tickets
from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.names import Namesakes
from valipop_core.noise.profile import Profile
from valipop_core.noise.slips import Copy
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.long_tables import Batched
from valipop_core.numerics.randomness import mix, stream

_NAMESAKES = 2000
_DUPLICATE = ERRORS["record"].index("duplicate")


@dataclass(frozen=True)
class Original:
    """One file of true records."""

    name: str
    """Its path within a run, without .csv."""
    kind: str
    """One of FILE_KINDS."""
    columns: Sequence[Column[Any]]
    subjects: Subjects
    keys: EntryKeys

    def subjects_at(self, rows: Array) -> Subjects:
        return replace(self.subjects, ids=self.subjects.ids[rows])


@dataclass(frozen=True)
class Entries:
    """The records that are written, in some order. A lost one is not among them, and a duplicate is there twice."""

    records: Array
    """The row of each in the file of true records."""
    is_duplicate: Array
    keys: EntryKeys

    def take(self, rows: Array) -> "Entries":
        return Entries(self.records[rows], self.is_duplicate[rows], self.keys.take(rows))


def clerk_for(register: Register, profile: Profile) -> Clerk:
    """One who knows the names that are about in this population."""
    forenames, surnames, male = register.labels["forename"], register.labels["surname"], register.population.people.male
    labels, codes = forenames.dictionary, forenames.indices.fill_null(len(forenames.dictionary)).to_numpy()
    men, women = (np.bincount(codes[sex], minlength=len(labels) + 1)[:-1] for sex in (male, ~male))
    womens = frozenset(labels.filter(women > men).to_pylist())
    by_sex = Namesakes(_sample(forenames.filter(male)), _sample(forenames.filter(~male)), womens)
    return Clerk(profile, by_sex, Namesakes(_sample(surnames)))


def _sample(names: pa.Array) -> list[str]:
    rows = np.arange(0, len(names), len(names) // _NAMESAKES + 1)
    return [name for name in names.take(rows).cast(pa.string()).to_pylist() if name]


def vital_originals(recorded: Recorded, columns: RecordFormat) -> list[Original]:
    """The files of births, deaths and marriages."""
    originals = []
    for kind in RECORD_KINDS:
        subjects = getattr(recorded, kind)
        keys = mix(keys_of(subjects), stream(0, f"errors of {kind} records"))
        originals.append(Original(f"records/{table_name(kind)}", kind, columns[kind], subjects, EntryKeys(keys, keys)))
    return originals


def keys_of(subjects: Subjects) -> Array:
    """A person's key already depends on the seed. A couple's comes from both of theirs."""
    keys = subjects.register.population.people.random_key
    return np.asarray(
        mix(keys[subjects.man.ids], keys[subjects.woman.ids]) if isinstance(subjects, Couple) else keys[subjects.ids]
    )


def entries_of(original: Original, profile: Profile | None) -> Entries:
    """In the order of the true records, with each duplicate just below its first entry."""
    rates = (profile or Profile()).rates("record", original.kind)
    errors = lottery(tuple(rates.values()))[tickets(mix(original.keys.record, stream(0, "whole record")))]
    records = np.repeat(np.arange(len(errors)), (errors == NO_ERROR) + 2 * (errors == _DUPLICATE))
    is_duplicate = np.diff(records, prepend=-1) == 0
    own, household = original.keys.take(records)
    # A duplicate is copied afresh and has errors of its own, but within a household it keeps to that one's spelling.
    again = np.where(is_duplicate, mix(own, stream(0, "duplicate")), own)
    return Entries(records, is_duplicate, EntryKeys(again, np.where(household == own, again, household)))


def copied(original: Original, entries: Entries, clerk: Clerk) -> Iterator[tuple[list[pa.Array], list[Copy]]]:
    """Batch by batch, the true cells of these entries and the same as they are written."""
    first = 0
    for batch in original.subjects_at(entries.records).batches(f"Transcribing {original.name}"):
        clean, rows = [column.value(batch) for column in original.columns], np.arange(first, first + len(batch.ids))
        yield clean, clerk.copy(original.kind, original.columns, clean, entries.keys.take(rows))
        first += len(batch.ids)


def transcribe(original: Original, clerk: Clerk, log: ChangeLog) -> Batched:
    """The file with its errors. Each goes into the log as the table is read."""
    headings, entries = [column.heading for column in original.columns], entries_of(original, clerk.profile)

    def batches() -> Iterator[list[pa.Array]]:
        _log_whole_records(original, entries, log)
        first = 0
        for clean, copies in copied(original, entries, clerk):
            for heading, cells, copy in zip(headings, clean, copies, strict=True):
                log.add_cells(original.name, heading, cells, copy, entries.records, first)
            yield [copy.cells for copy in copies]
            first += len(clean[0])

    return Batched(headings, batches())


def _log_whole_records(original: Original, entries: Entries, log: ChangeLog) -> None:
    lost = np.flatnonzero(np.bincount(entries.records, minlength=len(original.subjects.ids)) == 0)
    for batch in original.subjects_at(lost).batches(f"Listing the lost records of {original.name}"):
        records, lost = np.split(lost, [len(batch.ids)])
        log.add_lost(original.name, records, [column.value(batch) for column in original.columns])
    rows = np.flatnonzero(entries.is_duplicate)
    log.add_duplicates(original.name, entries.records[rows], rows)
