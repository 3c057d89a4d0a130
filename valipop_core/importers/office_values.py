"""The numbers of a statistics office's table, whatever its layout.

Each number has a measure, an age, a sex and years. Its row gives some of them, its heading others, the title the rest.
"""

import re
import shlex
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from valipop_core.errors import InputError, quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.columns import TextColumn, sexes_in, years_of
from valipop_core.importers.conversion import Credit
from valipop_core.importers.labels import has_word, is_the_rest
from valipop_core.importers.office_ages import age_labelled, as_meant
from valipop_core.importers.office_columns import OfficeColumns, Subject, office_columns
from valipop_core.importers.office_layout import read_office_table
from valipop_core.importers.request import Request, SourceSheet, rows_of_country, rows_where, values_shown, where_option
from valipop_core.importers.series import years_around
from valipop_core.importers.spans import Ages, Years
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import Row
from valipop_core.reading.named_columns import Given, reference_to
from valipop_core.reading.numerals import read_counts, read_numbers
from valipop_core.reading.sheets import Sheet

_UNITS = {
    100_000: r"(?<![0-9.,])100[ ,.]?000(?![0-9])",
    10_000: r"(?<![0-9.,])10[ ,.]?000(?![0-9])",
    1000: r"(?<![0-9.,])1[ ,.]?000(?![0-9])|thousand|mille|\u2030",
    100: r"per ?100(?![0-9])|per ?cent|%",
}


class _Cell(NamedTuple):
    row: int
    column: TextColumn

    @property
    def text(self) -> str:
        return self.column.texts[self.row]


class _RowLabels(NamedTuple):
    ages: Ages | None
    male: bool | None
    years: Years | None
    measure: str


_ByMeasure = dict[str, dict[Ages, list[_Cell]]]


@dataclass(frozen=True)
class ByAge:
    """The numbers of one sex and period, by measure and by the age as it is labelled."""

    sheet: Sheet
    columns: OfficeColumns
    given: Given
    credit: Credit
    male: bool | None
    years: Years | None
    years_in_cells: bool
    cells: _ByMeasure

    @property
    def when(self) -> str:
        return f" of {self.years}" if self.years else ""

    def groups(self, measure: str, notes: list[str]) -> dict[Ages, tuple[Ages, Row]]:
        """For each label in order of age, the group that it stands for and its row."""
        cells = self.cells[measure]
        meant = as_meant(cells)
        if others := [str(ages) for ages in cells if ages not in meant]:
            notes.append(f"{self.sheet.name}: left out the ages {', '.join(others)}, which other groups cover.")
        return {label: (ages, self.sheet.rows[cells[label][0].row]) for label, ages in meant.items()}

    def numbers(self, measure: str, labels: Sequence[Ages], counts: bool = False) -> Array:
        """As they are written, with NaN where the office gives none."""
        found = [self.cells.get(measure, {}).get(label, []) for label in labels]
        for label, cells in zip(labels, found, strict=True):
            if len(cells) > 1:
                raise self._given_twice(measure, label, *cells[:2])
        texts = [cells[0].text if cells else "" for cells in found]
        if (self.unit(measure) or 0) > 1000 and not counts:
            values = read_counts(texts, self.sheet.separator)
        else:
            values = read_numbers(texts, whole=counts, small=not counts)
        rows = [self.sheet.rows[cells[0].row if cells else 0] for cells in found]
        published.check_values(self.sheet.name, rows, texts, values)
        return values

    def unit(self, measure: str) -> int | None:
        """The number of people that a rate is said to be out of."""
        if "per" in self.given or measure not in self.cells:
            return int(self.given.get("per", 1))
        row, column = next(iter(self.cells[measure].values()))[0]
        beside = [other.texts[row] for other in self._others() if not other.has_numbers]
        texts = [text.lower() for text in (column.heading, *beside, *self.sheet.title)]
        return next((unit for text in texts for unit, said in _UNITS.items() if re.search(said, text)), None)

    def _others(self) -> list[TextColumn]:
        return [*filter(None, [self.columns.labels.get("measure")]), *self.columns.unread]

    def _given_twice(self, measure: str, ages: Ages, one: _Cell, other: _Cell) -> InputError:
        table, cause = self.sheet, f"there are two numbers for the age {ages}"
        if one.column is not other.column:
            option = shlex.quote(f"{measure}={reference_to(table, one.column.index)}")
            advice = f"Choose one, as with --columns {option}"
            return refusal(table.name, table.header.line, f"{cause}, in {one.column} and {other.column}. {advice}")
        advice = "Keep one, or give each table a file of its own."
        if differing := [column for column in self._others() if column.texts[one.row] != column.texts[other.row]]:
            column = min(differing, key=lambda column: (column.has_numbers, len(column.labels)))
            advice = (
                f"{column} has {values_shown(column.labels)}. If that is the sex or the year, say so with "
                f"--columns sex=H or year=H. Or else choose, as with {where_option(table, column)}"
            )
        cause += f", here and on line {table.rows[one.row].line}."
        return refusal(table.name, table.rows[other.row].line, f"{cause} {advice}")


def tables_by_age(source: SourceSheet, request: Request, subject: Subject, notes: list[str]) -> list[ByAge]:
    given = subject.given(request.columns)
    table, age = read_office_table(source, given.get("age"), notes)
    said = " ".join([*table.title, *table.header.cells])
    if has_word(said, "cohorts?") and not has_word(said, "period"):
        raise refusal(table.name, None, "this table is for cohorts. Give one for calendar years.")
    table = rows_where(table, request.where)
    table = rows_of_country(table, office_columns(table, age, given, subject).unread, request.country, given, notes)
    columns = office_columns(table, age, given, subject)
    notes.append(f"{table.name}: {columns}.")
    _refuse_look_alikes(table, columns, given, subject)
    cells = _cells(table, columns, given, subject, notes)
    dated = any(years for _, years in cells)
    if not cells or (dated and not all(years for _, years in cells)):
        cause = "some of its numbers have a year and others none" if cells else "no row is of one age, sex and year"
        raise refusal(table.name, None, f"{cause}. Say which column is which with --columns.")
    around = None if dated else years_around(source, "", table.title, notes)
    credit = Credit(request.country or "", request.credit or "A statistics office's table", [source.path])
    # A fault in a year that is not asked for must not stop the import.
    asked = [(male, years) for male, years in cells if years and request.year and years.overlaps(request.year)]
    return [
        ByAge(table, columns, given, credit, male, years or around, dated, dict(cells[male, years]))
        for male, years in asked or cells
    ]


def _refuse_look_alikes(table: Sheet, columns: OfficeColumns, given: Given, subject: Subject) -> None:
    """Unless the user has said what the numbers are."""
    said = " ".join([*table.title, *(column.heading for column in (*columns.labels.values(), *columns.numbers))])
    if (found := re.search(subject.look_alikes, said)) and not any(map(given.get, ("values", *subject.measures))):
        cause = f"{quoted(found[0])} marks other numbers than the yearly rates of all of that age."
        advice = f"If they are those after all, add --columns values={next(iter(subject.measures))}"
        raise refusal(table.name, None, f"{cause} {advice}")


def _cells(
    table: Sheet, columns: OfficeColumns, given: Given, subject: Subject, notes: list[str]
) -> dict[tuple[bool | None, Years | None], _ByMeasure]:
    cells: dict[tuple[bool | None, Years | None], _ByMeasure] = defaultdict(lambda: defaultdict(dict))
    for row, (ages, male, years, measure) in _labelled_rows(table, columns.labels, given, subject, notes):
        for column, own_measure in columns.numbers.items():
            whose = column.male if male is None and subject.by_sex else male, years or column.years
            if label := ages or age_labelled(column.heading):
                cells[whose][own_measure or measure].setdefault(label, []).append(_Cell(row, column))
    return cells


def _labelled_rows(
    table: Sheet, labels: Mapping[str, TextColumn], given: Given, subject: Subject, notes: list[str]
) -> Iterator[tuple[int, _RowLabels]]:
    """Without the totals, and the rows of other measures."""
    rows: Sequence[int] = range(len(table.rows))
    age, sex, year, measure = map(labels.get, ("age", "sex", "year", "measure"))
    ages, years = _ages(table, age) if age else {}, years_of(table, year, rows) if year else {}
    sexes = sexes_in(table, sex, rows, given, notes) if sex else {}
    measures = {own: its for own in measure.labels if (its := subject.measure_labelled(own))} if measure else {}
    measures = {own: its for own, its in measures.items() if given.get(its) != ""}
    # The rows of both sexes together are kept if there are no others.
    for column, known in ((age, ages), (sex if sexes else None, sexes), (year, years), (measure, measures)):
        if column and (others := set(column.texts) - known.keys()):
            notes.append(f"{table.name}: left out the rows with {values_shown(others)} in {column}.")
            rows = [i for i in rows if column.texts[i] in known]
    for i in rows:
        texts = [column.texts[i] if column else "" for column in (age, sex, year, measure)]
        yield i, _RowLabels(ages.get(texts[0]), sexes.get(texts[1]), years.get(texts[2]), measures.get(texts[3], ""))


def _ages(table: Sheet, column: TextColumn) -> dict[str, Ages]:
    """Without totals, and rows such as `Mean age`. A row of words alone may start a second table, and is a fault."""

    def is_other(label: str, row: Row) -> bool:
        has_digits = [any(map(str.isdecimal, text)) for text in (label, "".join(row.cells))]
        return is_the_rest(label or row.cells[0]) or (bool(label) and has_digits == [False, True])

    at = [i for i, label in enumerate(column.texts) if age_labelled(label) or not is_other(label, table.rows[i])]
    rows, texts = [table.rows[i] for i in at], [column.texts[i] for i in at]
    what = "an age, such as 7, 5-9 or 85+. If a second table starts here, give it a file of its own"
    return dict(zip(texts, published.labels_in(table.name, rows, texts, age_labelled, what), strict=True))
