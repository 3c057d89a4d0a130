"""Copies a batch of records column by column, with the errors that suit each column's kind."""

from collections.abc import Sequence
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.noise.ages import BLANK_AGE, stated_ages
from valipop_core.noise.carelessness import Care
from valipop_core.noise.codes import miscoded
from valipop_core.noise.date_columns import DATE_KINDS, misdated_columns
from valipop_core.noise.draws import NO_ERROR, keys_of_text, spare_luck
from valipop_core.noise.kinds import FIELDS_OF
from valipop_core.noise.names import VARIANTS, Namesakes, miswritten
from valipop_core.noise.originals import EntryKeys
from valipop_core.noise.profile import Profile, Rates
from valipop_core.noise.slips import Copy, Slips, slips_where
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import mix, stream
from valipop_core.records.formats.record_format import Column
from valipop_core.records.kinds import Kind
from valipop_core.records.values import first_and_middle_names, forenames_and_surname, listed, spaced, with_cells

_BETWEEN_SPOUSES = "+"


class Batch(NamedTuple):
    """Some records of one file, which is one of FILE_KINDS."""

    file: str
    keys: EntryKeys
    care: Care


class Clerk:
    """Stands for all who come between the truth and the file: the informant, the registrar and the transcriber."""

    def __init__(self, profile: Profile, forenames: Namesakes, surnames: Namesakes, middle_names: bool) -> None:
        """With `middle_names`, whatever follows a first forename has errors of its own."""
        self.profile, self._has_middle_names = profile, middle_names
        self._namesakes = {"forename": forenames, "surname": surnames}

    def copy(self, batch: Batch, columns: Sequence[Column[Any]], cells: Sequence[pa.Array]) -> list[Copy]:
        """Each column as it is written."""
        rates_of = partial(self.profile.rates, "date", batch.file)
        dates = misdated_columns(columns, cells, batch.keys.record, batch.care, rates_of)
        return [
            dates[place] if column.kind in DATE_KINDS else self._column(batch, column, cells[place])
            for place, column in enumerate(columns)
        ]

    def _column(self, batch: Batch, column: Column[Any], clean: pa.Array) -> Copy:
        if column.kind not in FIELDS_OF or clean.null_count == len(clean):
            return Copy(clean, [])
        if column.kind == Kind.FULL_NAME:
            return self._full_names(batch, column.heading, clean)
        if column.kind == Kind.FORENAME:
            return self._forenames(batch, column.heading, clean)
        (field,) = FIELDS_OF[column.kind]
        if field not in ("age", "sex", "condition"):
            return self._text(batch, column.heading, field, clean)
        draws = mix(batch.keys.record, stream(0, column.same_as or column.heading))
        rates = self.profile.rates(field, batch.file, column.heading)
        if field == "age":
            return _ages(clean, draws, rates, batch.care)
        assert column.says
        return miscoded(field, column.says[0], clean, batch.care.errors(draws, rates))

    def _text(self, batch: Batch, heading: str, field: str, clean: pa.Array) -> Copy:
        # A column's own rates are those of the forename in it, and not of the middle name too.
        rates = self.profile.rates(field, batch.file, *([] if field == "middle_name" else [heading]))
        if not any(rates.values()):
            return Copy(clean, [])
        if field == "surname" or (field, batch.file) == ("place", "census"):
            # A record or a household spells it one way, however many of its cells have it.
            draws = mix(mix(batch.keys.household, stream(0, field)), keys_of_text(clean))
        else:
            draws = mix(batch.keys.record, stream(0, f"{field} in {heading}"))
        errors = batch.care.errors(draws, rates, field)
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
        label, error, variant = np.unravel_index(distinct, shape)
        clean = labels.dictionary.to_numpy(zero_copy_only=False)[label]
        spelt = map(miswritten, clean, np.array(names, object)[error], variant.tolist(), repeat(namesakes))
        written = pa.array(list(spelt), pa.string()).take(case_of)
        return written, pc.not_equal(written, texts).to_numpy(zero_copy_only=False)

    def _forenames(self, batch: Batch, heading: str, clean: pa.Array) -> Copy:
        if not self._has_middle_names:
            return self._text(batch, heading, "forename", clean)
        parts = zip(("forename", "middle_name"), first_and_middle_names(clean), strict=True)
        first, middle = (self._text(batch, heading, field, part) for field, part in parts)
        slips = [*first.slips, *middle.slips]
        rows = _rows_of(slips)
        firsts, middles = (_or_null(part.cells.take(rows)) for part in (first, middle))
        return Copy(with_cells(clean, rows, pc.if_else(firsts.is_null(), "", spaced(firsts, middles))), slips)

    def _full_names(self, batch: Batch, heading: str, clean: pa.Array) -> Copy:
        """A cell may list several people. The last word of each is taken for the surname."""
        clean, keys = clean.cast(pa.string()), batch.keys
        lists = pc.split_pattern(clean.fill_null(""), _BETWEEN_SPOUSES)
        counts, people = pc.list_value_length(lists).to_numpy(), lists.flatten()
        row_of = np.repeat(np.arange(len(clean)), counts)
        place_in_list = np.arange(len(row_of)) - lists.offsets.to_numpy()[row_of]
        own = EntryKeys(mix(keys.record[row_of], place_in_list.astype(np.uint64)), keys.household[row_of])
        each, (forenames, surnames) = Batch(batch.file, own, batch.care.take(row_of)), forenames_and_surname(people)
        forename, surname = self._forenames(each, heading, forenames), self._text(each, heading, "surname", surnames)
        slips = [slip._replace(rows=row_of[slip.rows]) for slip in (*forename.slips, *surname.slips)]
        rows, names = _rows_of(slips), spaced(_or_null(forename.cells), _or_null(surname.cells))
        return Copy(with_cells(clean, rows, listed(names, counts, _BETWEEN_SPOUSES).take(rows)), slips)


_NOBODY = Namesakes()


def _rows_of(slips: Sequence[Slips]) -> Array:
    return np.unique(np.concatenate([np.empty(0, int), *(slip.rows for slip in slips)]))


def _or_null(texts: pa.Array) -> pa.Array:
    return pc.if_else(pc.equal(texts, ""), None, texts)


def _ages(clean: pa.Array, draws: Array, rates: Rates, care: Care) -> Copy:
    known = clean.is_valid().to_numpy(zero_copy_only=False)
    stated, errors = stated_ages(clean.fill_null(0).to_numpy().astype(int), draws, rates, care)
    written = pa.array(stated, mask=~known | (stated == BLANK_AGE))
    return Copy(written, [slips_where("age", errors, known & (errors != NO_ERROR))])
