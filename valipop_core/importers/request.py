"""What the user asks of a table in a publisher's own layout: which of its sheets and rows."""

import re
import shlex
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from valipop_core.errors import ValipopError, quoted, refusal
from valipop_core.importers.columns import TextColumn, columns_of
from valipop_core.importers.countries import Territory, choose_country, could_be
from valipop_core.importers.labels import YEAR, has_word
from valipop_core.importers.published import Source
from valipop_core.importers.spans import Years
from valipop_core.reading.named_columns import Given, column_called, columns_named, reference_to
from valipop_core.reading.sheets import Sheet, keyword
from valipop_core.reading.text import lines_by_sheet, without_accents

COUNTRY_WORDS = r"country|countries|nation|geo|location|land|pays|pais|iso"
_VALUES_SHOWN = 8


@dataclass(frozen=True)
class Request:
    """The options of the same names."""

    country: str | None = None
    year: Years | None = None
    sheet: str | None = None
    where: Sequence[str] = ()
    columns: Sequence[str] = ()
    credit: str | None = None


class SourceSheet(NamedTuple):
    """A text file, or one sheet of a workbook."""

    path: Path
    sheet: str
    is_one_of_several: bool
    lines: list[str]

    @property
    def name(self) -> str:
        return f"{self.path}, sheet {quoted(self.sheet)}" if self.is_one_of_several else str(self.path)


def source_sheets(sources: list[Source], sheet: str | None, limit: int, notes: list[str]) -> Iterator[SourceSheet]:
    """Of a workbook with a sheet for each year, all those sheets."""
    for path, named in sources:
        if not named and re.search(r"(?i)read_?me|licen[cs]e|\.(pdf|md|html?)$", path.name):
            notes.append(f"Left out {path}, which by its name is no table.")
            continue
        sheets = lines_by_sheet(path, str(path), limit, sheet, series=YEAR.pattern)
        if others := [title for title, lines in sheets.items() if not any(lines)]:
            notes.append(f"{path}: read the sheets of years, and left out {', '.join(map(quoted, others))}.")
        yield from (SourceSheet(path, title, len(sheets) > 1, lines) for title, lines in sheets.items() if any(lines))


def rows_where(table: Sheet, options: Sequence[str]) -> Sheet:
    for option in options:
        heading, equals, value = map(str.strip, option.partition("="))
        if not equals:
            raise ValipopError(f"--where {quoted(option)} is not like Region=North.")
        column = column_called(table, heading)
        labels = {row.cell(column) for row in table.rows}
        fitting = {label for label in labels if label.casefold() == value.casefold()}
        if not fitting:
            raise refusal(table.name, None, f"no row has {quoted(option)}. That column has {values_shown(labels)}.")
        table = _with(table, column, fitting)
    return table


def rows_of_country(
    table: Sheet, columns: Sequence[TextColumn], wanted: str | None, given: Given, notes: list[str]
) -> Sheet:
    """`columns` are those that hold nothing else that is known. Countries are pooled only by `country=`."""
    headed = [column for column in columns if has_word(column.heading, COUNTRY_WORDS)]
    if "country" in given:
        named = columns_named(table, given, ["country"])
        headed = columns = [column for column in columns_of(table) if column.index in named]
    others = [column for column in columns if wanted and not column.has_numbers] if not headed else columns
    matching = [c for c in (*headed, *others) if any(could_be(Territory(label), wanted) for label in c.labels)]
    places = matching or headed or [column for column in others if not column.is_constant]
    if not places:
        notes += [f"{table.name}: no column holds places, so all rows are taken to be for {wanted}."] * bool(wanted)
        return table
    spellings = {label: keyword(without_accents(label)) for label in sorted(places[0].labels, reverse=True)}
    try:
        country = choose_country({plain: Territory(label) for label, plain in spellings.items()}.values(), wanted)
    except ValipopError as error:
        other = "If it holds no places, leave out --country." if wanted else "Or ignore it with --columns country="
        raise refusal(table.name, None, f"see {places[0]}. {error}\n{other}") from None
    notes.append(f"{table.name}: took the rows that have {quoted(country.name)} in {places[0]}.")
    return _with(table, places[0].index, {own for own, plain in spellings.items() if plain == spellings[country.name]})


def where_option(table: Sheet, column: TextColumn) -> str:
    """The one that takes the rows with a column's first value."""
    return f"--where {shlex.quote(f'{reference_to(table, column.index)}={next(filter(None, column.texts))}')}"


def values_shown(labels: Collection[str]) -> str:
    return ", ".join(map(quoted, sorted(labels)[:_VALUES_SHOWN])) + " and others" * (len(labels) > _VALUES_SHOWN)


def _with(table: Sheet, column: int, labels: Collection[str]) -> Sheet:
    return replace(table, rows=[row for row in table.rows if row.cell(column) in labels])
