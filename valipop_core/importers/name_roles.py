"""What each column of a list of names holds, by its heading or else by its values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valipop_core.errors import quoted
from valipop_core.importers.name_headings import WITHHELD, YEAR, is_word, male_in, roles_said_by, sexes_of, words_of
from valipop_core.numerics.arrays import Array
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet

_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class ListColumn:
    """One column of a list of names. Its heading is empty if there is none."""

    number: int
    heading: str
    texts: list[str]

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.number}"

    @cached_property
    def labels(self) -> set[str]:
        return set(self.texts) - {""}

    @cached_property
    def has_numbers(self) -> bool:
        sample = [text for text in self.texts if text][:_SAMPLE]
        return 2 * sum(not is_word(text) or bool(WITHHELD.fullmatch(text)) for text in sample) >= len(sample)

    @cached_property
    def first_values(self) -> Array:
        return read_numbers([text.strip("=") for text in self.texts[:_SAMPLE]], whole=True)

    @property
    def is_constant(self) -> bool:
        return len(self.labels) < min(2, len(self.texts))

    @property
    def male(self) -> bool | None:
        """The sex that the heading gives to the whole column."""
        return {"f": False, "m": True}.get(self.heading.lower(), male_in(self.heading))

    @property
    def year(self) -> int | None:
        """Likewise the year."""
        return int(match[0]) if (match := YEAR.search(self.heading)) else None


def columns_of(table: Sheet) -> list[ListColumn]:
    """Without those that are empty, such as the gap between two lists."""
    columns = (
        ListColumn(i + 1, heading, [row.cell(i) for row in table.rows]) for i, heading in enumerate(table.header.cells)
    )
    return [column for column in columns if column.labels]


def roles_of(columns: list[ListColumn]) -> dict[ListColumn, str]:
    """Each is a name, count, share, sex, year or aside; or else `words` or `numbers` that nothing explains."""
    said = {column: _by_heading(column) for column in columns}
    roles: dict[ListColumn, str] = {}
    for column in columns:
        earlier = [other for other, role in roles.items() if role in ("count", "share", "numbers")]
        others = [other for other in columns if other.has_numbers and other is not column]
        role = said[column] or _by_values(column, bool(others))
        # Publishers number the rows under the heading Number, and give one count in several ways.
        numbers_rows = words_of(column.heading) in (["n"], ["number"]) and _counts_up(column, 2 if others else 3)
        repeats = role == "numbers" and any(_follows_from(column, other) for other in earlier)
        roles[column] = "aside" if numbers_rows or repeats else role
    return roles


def _by_heading(column: ListColumn) -> str | None:
    said = roles_said_by(column.heading)
    if column.has_numbers:
        # A heading that is just a sex or a year stands over counts. One such as `since 2010` need not.
        is_bare = len(words_of(column.heading)) == (column.male is not None)
        default = "count" if is_bare and (column.male is not None or column.year) else None
        return next((role for role in ("aside", "share", "count", "sex", "year") if role in said), default)
    order = ("aside", "sex", "year", "name", "count")
    return next((role for role in order if role in said), None if column.male is None else "name")


def _by_values(column: ListColumn, beside_numbers: bool) -> str:
    if not column.has_numbers:
        is_sex = len(column.labels) <= 2 and sexes_of(column.labels).keys() == column.labels
        return "sex" if is_sex else "words"
    if (len(column.texts) > len(column.labels) or len(column.texts) > 3) and all(map(YEAR.fullmatch, column.labels)):
        return "year"
    if len(column.labels) <= 2 < len(column.texts):
        return "numbers"  # Such as 1 and 2 for the sexes.
    return "aside" if _is_rank(column, beside_numbers) or (column.first_values < 0).any() else "numbers"


def _counts_up(column: ListColumn, least: int) -> bool:
    """1, 2, 3 and so on, but for some ties or a fresh start. A row's number may also start from 0."""
    values = column.first_values
    return bool(len(values) >= least and values[0] in (0, 1) and (np.diff(values) == 1).mean() > 0.5)


def _is_rank(column: ListColumn, beside_numbers: bool) -> bool:
    """Ranks may be tied, and out of order where the names are in the alphabet's."""
    if _counts_up(column, 3):
        return True
    values = column.first_values
    if len(values) >= 10 and len(values) == len(column.texts):
        values = np.sort(values)
    elif not beside_numbers or len(values) < 2:
        return False
    return bool(values[0] == 1 and (np.diff(values) > 0).mean() >= 0.5 and _is_ranking(values))


def _is_ranking(values: Array) -> bool:
    """After a tie, the next rank is either one more or its row's number."""
    return bool(np.isin(np.diff(values), (0, 1)).all() or (np.searchsorted(values, values) + 1 == values).all())


def _follows_from(column: ListColumn, other: ListColumn) -> bool:
    """As a percentage follows from a count, or a running total."""
    values, others = np.nan_to_num(column.first_values), np.nan_to_num(other.first_values)
    return _proportional(values, others) or (
        bool((np.diff(values) >= 0).all()) and _proportional(values, others.cumsum())
    )


def _proportional(values: Array, others: Array) -> bool:
    return bool(others.sum() > 0 and np.abs(values - others * values.sum() / others.sum()).sum() <= 0.05 * values.sum())
