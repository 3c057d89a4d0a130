"""Copies a batch of records column by column, with the errors that suit each column's kind."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.noise.ages import BLANK_AGE, stated_ages
from valipop_core.noise.date_columns import DATE_KINDS, misdated_columns
from valipop_core.noise.draws import NO_ERROR, keys_of_text, lottery, spare_luck, tickets
from valipop_core.noise.kinds import FIELDS_OF
from valipop_core.noise.names import VARIANTS, Namesakes, miswritten
from valipop_core.noise.profile import Profile, Rates
from valipop_core.noise.slips import Copy, Slips, slips_where
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import mix, stream
from valipop_core.records.formats.record_format import Column
from valipop_core.records.kinds import Kind
from valipop_core.records.values import forenames_and_surname, listed, spaced, with_cells

_BETWEEN_SPOUSES = "+"


class EntryKeys(NamedTuple):
    """What the draws of a batch of records follow from."""

    record: Array
    household: Array
    """For a record that stands alone, its own key."""

    def take(self, rows: Array) -> "EntryKeys":
        return EntryKeys(self.record[rows], self.household[rows])


class Clerk:
    """Stands for all who come between the truth and the file: the informant, the registrar and the transcriber."""

    def __init__(self, profile: Profile, forenames: Namesakes, surnames: Namesakes) -> None:
        self.profile = profile
        self._namesakes = {"forename": forenames, "surname": surnames}

    def copy(self, file: str, columns: Sequence[Column[Any]], cells: Sequence[pa.Array], keys: EntryKeys) -> list[Copy]:
        """Each column as it is written. `file` is one of FILE_KINDS."""
        dates = misdated_columns(columns, cells, keys.record, partial(self.profile.rates, "date", file))
        return [
            dates[place] if column.kind in DATE_KINDS else self._column(file, column, cells[place], keys)
            for place, column in enumerate(columns)
        ]

    def _column(self, file: str, column: Column[Any], clean: pa.Array, keys: EntryKeys) -> Copy:
        if column.kind not in FIELDS_OF or clean.null_count == len(clean):
            return Copy(clean, [])
        if column.kind == Kind.FULL_NAME:
            return self._full_names(file, column.heading, clean, keys)
        (field,) = FIELDS_OF[column.kind]
        if field != "age":
            return self._text(file, column.heading, field, clean, keys)
        draws = mix(keys.record, stream(0, column.same_as or column.heading))
        return _ages(clean, draws, self.profile.rates(field, file, column.heading))

    def _text(self, file: str, heading: str, field: str, clean: pa.Array, keys: EntryKeys) -> Copy:
        rates = self.profile.rates(field, file, heading)
        if not any(rates.values()):
            return Copy(clean, [])
        if field == "surname" or (field, file) == ("place", "census"):
            # A record or a household spells it one way, however many of its cells have it.
            draws = mix(mix(keys.household, stream(0, field)), keys_of_text(clean))
        else:
            draws = mix(keys.record, stream(0, f"{field} in {heading}"))
        errors = lottery(tuple(rates.values()))[tickets(draws)]
        rows = np.flatnonzero((errors != NO_ERROR) & clean.is_valid().to_numpy(zero_copy_only=False))
        variants = (spare_luck(draws[rows]) * VARIANTS).astype(int)
        written, differs = self._spelt(field, clean.take(rows), list(rates), errors[rows], variants)
        rows = rows[differs]
        return Copy(with_cells(clean, rows, written.filter(differs)), [Slips(field, rows, errors[rows])])

    def _spelt(
        self, field: str, texts: pa.Array, names: Sequence[str], errors: Array, variants: Array
    ) -> tuple[pa.Array, Array]:
        """The texts with their errors, and whether each now differs. Each distinct case is worked out once."""
        texts, namesakes = texts.cast(pa.string()), self._namesakes.get(field, _NOBODY)
        labels = texts.dictionary_encode()
        shape = max(len(labels.dictionary), 1), len(names), VARIANTS
        cases = np.ravel_multi_index((labels.indices.to_numpy(), errors, variants), shape)
        distinct, case_of = np.unique(cases, return_inverse=True)
        label, error, variant = (part.tolist() for part in np.unravel_index(distinct, shape))
        clean = labels.dictionary.to_pylist()
        spelt = [miswritten(clean[i], names[e], v, namesakes) for i, e, v in zip(label, error, variant, strict=True)]
        written = pa.array(spelt, pa.string()).take(case_of)
        return written, pc.not_equal(written, texts).to_numpy(zero_copy_only=False)

    def _full_names(self, file: str, heading: str, clean: pa.Array, keys: EntryKeys) -> Copy:
        """A cell may list several people. The last word of each is taken for the surname."""
        clean = clean.cast(pa.string())
        lists = pc.split_pattern(clean.fill_null(""), _BETWEEN_SPOUSES)
        counts, people = pc.list_value_length(lists).to_numpy(), lists.flatten()
        row_of = np.repeat(np.arange(len(clean)), counts)
        place_in_list = np.arange(len(row_of)) - lists.offsets.to_numpy()[row_of]
        each = EntryKeys(mix(keys.record[row_of], place_in_list.astype(np.uint64)), keys.household[row_of])
        names = zip(("forename", "surname"), forenames_and_surname(people), strict=True)
        forename, surname = (self._text(file, heading, field, part, each) for field, part in names)
        parts = (pc.if_else(pc.equal(part.cells, ""), None, part.cells) for part in (forename, surname))
        slips = [slip._replace(rows=row_of[slip.rows]) for slip in (*forename.slips, *surname.slips)]
        rows = np.unique(np.concatenate([np.empty(0, int), *(slip.rows for slip in slips)]))
        return Copy(with_cells(clean, rows, listed(spaced(*parts), counts, _BETWEEN_SPOUSES).take(rows)), slips)


_NOBODY = Namesakes()


def _ages(clean: pa.Array, draws: Array, rates: Rates) -> Copy:
    known = clean.is_valid().to_numpy(zero_copy_only=False)
    stated, errors = stated_ages(clean.fill_null(0).to_numpy().astype(int), draws, rates)
    written = pa.array(stated, mask=~known | (stated == BLANK_AGE))
    return Copy(written, [slips_where("age", errors, known & (errors != NO_ERROR))])
