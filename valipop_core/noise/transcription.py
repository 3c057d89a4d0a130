"""The noise stage: files of true records become files as a clerk and a transcriber left them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import RecordSettings
from valipop_core.log import log
from valipop_core.noise.carelessness import care_of
from valipop_core.noise.changes import ChangeLog
from valipop_core.noise.clerk import Batch, Clerk
from valipop_core.noise.names import Namesakes
from valipop_core.noise.originals import Entries, Original, census_original, entries_of, vital_originals
from valipop_core.noise.profile import Profile
from valipop_core.noise.slips import Copy
from valipop_core.numerics.long_tables import Batched
from valipop_core.reading.sheets import keyword
from valipop_core.records.register import Register

_NAMESAKES = 2000


class Transcript(NamedTuple):
    """What a run's `transcribed/` holds."""

    tables: dict[str, Batched]
    """By their paths, such as census/1881."""
    changes: ChangeLog
    """It is whole once every table has been read."""


def transcribe(
    register: Register, settings: RecordSettings | None, census_dates: Sequence[date], profile: Profile
) -> Transcript:
    """The vital records, unless there are no settings for them, and the censuses, with this profile's errors."""
    originals = vital_originals(register, settings) if settings else []
    originals += [census_original(register, night) for night in census_dates]
    _warn_of_absent_columns(profile, originals)
    clerk, changes = clerk_for(register, profile), ChangeLog()
    tables = {
        original.path: Batched([column.heading for column in original.columns], _batches(original, clerk, changes))
        for original in originals
    }
    return Transcript(tables, changes)


def clerk_for(register: Register, profile: Profile) -> Clerk:
    """One who knows the names that are about in this population."""
    forenames, surnames = (register.labels[name].whole() for name in ("forename", "surname"))
    male = register.population.people.male
    labels, codes = forenames.dictionary, forenames.indices.fill_null(len(forenames.dictionary)).to_numpy()
    men, women = (np.bincount(codes[sex], minlength=len(labels) + 1)[:-1] for sex in (male, ~male))
    womens = frozenset(labels.filter(women > men).to_pylist())
    by_sex = Namesakes(_sample(forenames.filter(male)), _sample(forenames.filter(~male)), womens)
    return Clerk(profile, by_sex, Namesakes(_sample(surnames)), middle_names=bool(register.customs))


def copied(original: Original, entries: Entries, clerk: Clerk) -> Iterator[tuple[int, list[pa.Array], list[Copy]]]:
    """For each batch of these entries: its first row, its true cells, and the same as they are written."""
    first, care = 0, care_of(original.subjects, entries.records, entries.keys.household, clerk.profile.clustering)
    for batch in original.subjects.rows(entries.records).batches(f"Transcribing {original.kind} records"):
        clean, rows = [column.value(batch) for column in original.columns], np.arange(first, first + len(batch.ids))
        some = Batch(original.file_kind, entries.keys.take(rows), care.take(rows))
        yield first, clean, clerk.copy(some, original.columns, clean)
        first += len(batch.ids)


def _batches(original: Original, clerk: Clerk, changes: ChangeLog) -> Iterator[list[pa.Array]]:
    entries = entries_of(original, clerk.profile)
    _log_whole_records(original, entries, changes)
    for first, clean, copies in copied(original, entries, clerk):
        for column, cells, copy in zip(original.columns, clean, copies, strict=True):
            changes.add_cells(original.path, column.heading, cells, copy, entries.records, first)
        yield [copy.cells for copy in copies]


def _log_whole_records(original: Original, entries: Entries, changes: ChangeLog) -> None:
    lost = np.flatnonzero(np.bincount(entries.records, minlength=len(original.subjects.ids)) == 0)
    for batch in original.subjects.rows(lost).batches(f"Listing lost {original.kind} records"):
        records, lost = np.split(lost, [len(batch.ids)])
        changes.add_lost(original.path, records, [column.value(batch) for column in original.columns])
    rows = np.flatnonzero(entries.is_duplicate)
    changes.add_duplicates(original.path, entries.records[rows], rows)


def _sample(names: pa.Array) -> list[str]:
    rows = np.arange(0, len(names), len(names) // _NAMESAKES + 1)
    return [name for name in names.take(rows).cast(pa.string()).to_pylist() if name]


def _warn_of_absent_columns(profile: Profile, originals: Sequence[Original]) -> None:
    """A profile may name the columns of any format, so one that this run lacks is no fault."""
    present = {
        keyword(file + column.heading)
        for original in originals
        for column in original.columns
        for file in ("", original.file_kind)
    }
    for key in {keyword(key): key for key in profile.columns if keyword(key) not in present}.values():
        log.warning("The noise profile has rates for the column %r, which this run's files do not have.", key)
