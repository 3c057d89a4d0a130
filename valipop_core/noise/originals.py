"""The files of true records, and which of their entries are written once, twice or never."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from valipop_core.config.settings import RecordSettings
from valipop_core.noise.draws import NO_ERROR, lottery, tickets
from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.profile import Profile
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.records.census import CENSUS
from valipop_core.records.enumeration import enumerate_on
from valipop_core.records.formats.record_format import Column
from valipop_core.records.kinds import RECORD_KINDS, census_kind, path_of_records
from valipop_core.records.register import Register
from valipop_core.records.subjects import Subjects
from valipop_core.records.vital import FORMATS, format_name, in_scope

_DUPLICATE = ERRORS["record"].index("duplicate")


class EntryKeys(NamedTuple):
    """What the draws of some records follow from."""

    record: Array
    household: Array
    """For a record that stands alone, its own key."""

    def take(self, rows: Array) -> "EntryKeys":
        return EntryKeys(self.record[rows], self.household[rows])


@dataclass(frozen=True)
class Original:
    """One file of true records."""

    kind: str
    """Such as birth or census_1881."""
    columns: Sequence[Column[Any]]
    subjects: Subjects
    keys: EntryKeys

    @property
    def path(self) -> str:
        return path_of_records(self.kind)

    @property
    def file_kind(self) -> str:
        """What a profile calls it. The censuses are all one."""
        return self.kind.partition("_")[0]


@dataclass(frozen=True)
class Entries:
    """The records that are written, in some order. A lost one is not among them, and a duplicate is there twice."""

    records: Array
    """The row of each in the file of true records."""
    is_duplicate: Array
    keys: EntryKeys

    def take(self, rows: Array) -> "Entries":
        return Entries(self.records[rows], self.is_duplicate[rows], self.keys.take(rows))


def vital_originals(register: Register, settings: RecordSettings) -> list[Original]:
    """The files of births, deaths and marriages."""
    columns, originals = FORMATS[format_name(settings)], []
    for kind, subjects in zip(RECORD_KINDS, in_scope(register, settings), strict=True):
        keys = mix(subjects.keys, stream(0, f"errors of {kind} records"))
        originals.append(Original(kind, columns[kind], subjects, EntryKeys(keys, keys)))
    return originals


def census_original(register: Register, night: date) -> Original:
    counted, keys = enumerate_on(register, day_number(night)), register.population.people.random_key
    own = mix(keys[counted.ids], stream(0, "errors of a line in a census", night.year))
    household = mix(keys[counted.lines.heads], stream(0, "errors of a household in a census", night.year))
    return Original(census_kind(night.year), CENSUS, counted, EntryKeys(own, household))


def entries_of(original: Original, profile: Profile) -> Entries:
    """In the order of the true records, with each duplicate just below its first entry."""
    rates = profile.rates("record", original.file_kind)
    with_household = rates["lost"] * profile.clustering.get("lost_by_household", 0) * (original.file_kind == "census")
    found = luck(original.keys.household, stream(0, "whole household")) >= with_household
    # The profile's rates are of all lines, and these are of the lines in the households that are found.
    chances = (rate / (1 - with_household or 1) for rate in (rates["lost"] - with_household, rates["duplicate"]))
    errors = lottery(tuple(chances))[tickets(mix(original.keys.record, stream(0, "whole record")))]
    copies = found * ((errors == NO_ERROR) + 2 * (errors == _DUPLICATE))
    records = np.repeat(np.arange(len(errors), dtype=np.int32), copies)
    is_duplicate = np.diff(records, prepend=-1) == 0
    own, household = original.keys.take(records)
    # A duplicate is copied afresh and has errors of its own, but within a household it keeps to that one's spelling.
    again = np.where(is_duplicate, mix(own, stream(0, "duplicate")), own)
    return Entries(records, is_duplicate, EntryKeys(again, np.where(household == own, again, household)))
