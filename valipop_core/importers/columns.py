"""The columns of a table in a publisher's own layout, and the sex and the years of its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from valipop_core.errors import quoted
from valipop_core.importers import published
from valipop_core.importers.labels import WITHHELD, YEAR, is_the_rest, is_word, sexes_of, years_named
from valipop_core.importers.spans import Years
from valipop_core.reading.cells import Row, split_rows
from valipop_core.reading.named_columns import Given
from valipop_core.reading.sheets import Sheet, keyword

SEX_WORDS, YEAR_WORDS = r"sex[eo]?|gender|geschlecht", r"year|yr|yob|jahr|annee|annais"
SEX_CODES = ("female", "male")
"""The keys of `--columns` that give a table's own codes."""

_SAMPLE = 200
_BOTH_SEXES = ("t", "all", "persons", "ensemble")
_MOST_UPPER_ROWS = 3
_SEX_AT_THE_END = re.compile(r"(?i)[ _.(]([fm])\)?$")
"""As in qx_f and qx_m."""


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Its heading is empty if there is none."""

    index: int
    heading: str
    texts: list[str]
    male: bool | None
    """The sex that the heading gives to the whole column."""

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.index + 1}"

    @cached_property
    def years(self) -> Years | None:
        """Those that the heading gives to the whole column."""
        return years_named(self.heading)

    @cached_property
    def labels(self) -> set[str]:
        return set(self.texts) - {""}

    @cached_property
    def has_numbers(self) -> bool:
        sample = [text for text in self.texts if text][:_SAMPLE]
        return 2 * sum(not is_word(text) or bool(WITHHELD.fullmatch(text)) for text in sample) >= len(sample)

    @property
    def is_constant(self) -> bool:
        return len(self.labels) < min(2, len(self.texts))

    @property
    def holds_sexes(self) -> bool:
        sexes = {label for label in self.labels if not _is_no_one_sex(label)}
        return not self.has_numbers and 0 < len(sexes) <= 2 and sexes_of(sexes).keys() == sexes

    @property
    def holds_years(self) -> bool:
        return (len(self.texts) > len(self.labels) or len(self.texts) > 3) and all(map(YEAR.fullmatch, self.labels))


def columns_of(table: Sheet) -> list[TextColumn]:
    """Without those that are empty, such as the gap between two lists."""
    headings = table.header.cells
    sexes = sexes_of([heading for heading in headings if not heading.isdecimal()])
    if len(set(sexes.values())) < 2:  # One letter alone, such as K or W, may stand for anything.
        sexes = {heading: male for heading, male in sexes.items() if len(heading) > 1 or heading.lower() in "fm"}
    endings = {heading: found[1].lower() for heading in headings if (found := _SEX_AT_THE_END.search(heading))}
    if len(set(endings.values())) == 2:
        sexes |= {heading: letter == "m" for heading, letter in endings.items()}
    texts = ([row.cell(i) for row in table.rows] for i in range(len(headings)))
    columns = (TextColumn(i, headings[i], own, sexes.get(headings[i])) for i, own in enumerate(texts))
    return [column for column in columns if column.labels]


def with_upper_headings(table: Sheet) -> Sheet:
    """Where headings repeat, the rows above tell them apart: Males over the first five, Females over the rest."""
    headings = table.header.cells
    for upper in list(split_rows(table.title, table.separator))[: -_MOST_UPPER_ROWS - 1 : -1]:
        if len(starts := _starts_of_blocks(headings)) > 1 and sum(map(bool, upper.cells)) > 1:
            tops = _spread(upper, starts, headings)
            headings = [f"{top} {own}".strip() for top, own in zip(tops, headings, strict=True)]
    return replace(table, header=replace(table.header, cells=headings))


def _starts_of_blocks(headings: list[str]) -> list[int]:
    starts, seen = [0], set[str]()
    for i, heading in enumerate(headings):
        if heading and heading in seen:
            starts, seen = [*starts, i], set()
        seen.add(heading)
    return starts


def _spread(upper: Row, starts: list[int], headings: list[str]) -> list[str]:
    """A merged cell holds until the next. A block's only label may also stand over its middle."""
    labels, label = [], ""
    for start, end in pairwise([*starts, len(headings)]):
        own = list(filter(None, upper.cells[start:end]))
        label = own[0] if len(own) == 1 else label
        labels += [label := upper.cell(i) or label for i in range(start, end)]
    return labels


def _is_no_one_sex(label: str) -> bool:
    return not label or is_the_rest(label) or label.lower() in _BOTH_SEXES


def sexes_in(table: Sheet, column: TextColumn, kept: Sequence[int], given: Given, notes: list[str]) -> dict[str, bool]:
    """Whether each label means male. The rest are of no one sex: blanks, totals, and all beside the user's codes."""
    labels = {label for label in {column.texts[i] for i in kept} if not _is_no_one_sex(label)}
    codes = {given[sex].casefold(): sex == "male" for sex in SEX_CODES if sex in given}
    own = {label: codes[label.casefold()] for label in column.labels if label.casefold() in codes}
    known = own if len(codes) == 2 and len(own) > 1 else sexes_of(labels, column.heading) | own
    if not own:
        what = "a sex that is known. Give the table's codes with --columns female=CODE,male=CODE; others are left out"
        at = [i for i in kept if column.texts[i] in labels]
        published.labels_in(table.name, [table.rows[i] for i in at], [column.texts[i] for i in at], known.get, what)
    meanings = [f"{quoted(label)} as {'male' if male else 'female'}" for label, male in sorted(known.items())]
    notes += [f"{table.name}: read the sex {' and '.join(meanings)}."] * bool(known)
    return known


def years_of(table: Sheet, column: TextColumn, kept: Sequence[int]) -> dict[str, Years]:
    """The years that each label means. The rest are of no one year: blanks and totals."""
    labels = {label for label in column.labels if not is_the_rest(label) and keyword(label) != "all"}
    at = [i for i in kept if column.texts[i] in labels]
    texts = [column.texts[i] for i in at]
    years = published.labels_in(table.name, [table.rows[i] for i in at], texts, years_named, "a year")
    return dict(zip(texts, years, strict=True))
