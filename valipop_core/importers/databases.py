"""The layout that the Human Mortality and Human Fertility Databases share: a title, then a row for a year and age."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from valipop_core.errors import InputError, ValipopError
from valipop_core.importers import published
from valipop_core.importers.countries import Territory, choose_country
from valipop_core.importers.published import Source
from valipop_core.importers.spans import MINUS_SIGNS, Ages, Years, years_in
from valipop_core.limits import MAX_SOURCE_BYTES
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import Row, split_rows
from valipop_core.reading.sheets import Sheet, read_sheet
from valipop_core.reading.text import plain

_COUNTRY_COLUMNS = ("PopName", "Code")
"""Of the files that hold every country."""
_TITLE = re.compile(r"""(?i)["\s]*([^,;\t"]+)[,;\t].*(life tables|death rates|population|fertility rates)""")
_SERIES = re.compile(r"(?i), *+((?!total\b)[\w -]+ population),")
"""As in `France, Civilian Population, Death rates`. The total population goes by the country's name alone."""
_CODE = re.compile(r"[A-Z]{3}[A-Z_]*?(?=[._]?[a-z]|\.)")


class YearTable(NamedTuple):
    """One year's rows of a table by age."""

    groups: list[tuple[Ages, Row]]
    values: Array
    """By age group and by the headings that were asked for."""


@dataclass(frozen=True)
class Extract:
    """One file from the Human Mortality or Fertility Database."""

    path: Path
    sheet: Sheet

    @cached_property
    def title_lines(self) -> list[str]:
        return [_rejoined(plain(line), self.sheet.separator) for line in self.sheet.title]

    @cached_property
    def title(self) -> str:
        return " ".join(self.title_lines)

    @cached_property
    def country_column(self) -> str | None:
        return next(filter(self.sheet.has, _COUNTRY_COLUMNS), None)

    @cached_property
    def countries(self) -> list[Territory]:
        """Empty if neither the file nor its name tells."""
        if self.country_column:
            return [Territory(code, code) for code in set(self.sheet.texts(self.country_column))]
        title = next(filter(None, map(_TITLE.match, self.title_lines)), None)
        code = match[0] if (match := _CODE.match(self.path.name)) else ""
        name = title[1].strip() if title else code
        if title and (series := _SERIES.match(title.string, title.end(1))):
            name += f", {series[1]}"
        return [Territory(name, code)] if name else []

    def notes(self, headings: Sequence[str]) -> list[str]:
        """What `by_year` reads and leaves out."""
        notes = [published.columns_note(self.sheet, ["Year", "Age", *_COUNTRY_COLUMNS, *headings])]
        if old := sorted(filter(_old_territory, set(self.sheet.texts("year")))):
            notes.append(f"{self.sheet.name}: left out the rows of {', '.join(old)}, which are for the old territory.")
        return notes

    def by_year(
        self, headings: Sequence[str], start_by: int, reach: int, counts: bool = False
    ) -> dict[Years, YearTable]:
        """A change of territory gives a year twice, as 1959- and 1959+. The new territory stands."""
        published.check_whole_rows(self.sheet)
        year = self.sheet.column("year")
        sheet = replace(self.sheet, rows=[row for row in self.sheet.rows if not _old_territory(row.cell(year))])
        years = published.read_labels(sheet, "year", lambda text: years_in(text.removesuffix("+")), "a year")
        ages = published.read_ages(sheet)
        values = published.read_values(sheet, [sheet.column(heading) for heading in headings], counts)
        positions = defaultdict(list)
        for i in sorted(range(len(years)), key=lambda i: (years[i], ages[i].low)):
            positions[years[i]].append(i)
        tables = {span: YearTable([(ages[i], sheet.rows[i]) for i in at], values[at]) for span, at in positions.items()}
        # A year that stops short of the others was cut off.
        reach = max([reach, *(group.low for group in ages)])
        for table in tables.values():
            published.check_ages(sheet.name, table.groups, start_by, reach)
        return tables


def _rejoined(line: str, separator: str) -> str:
    """A spreadsheet that splits the rows at their spaces also puts each word of the title in a cell."""
    cells = [cell for row in split_rows([line], separator) for cell in row.cells]
    if any(" " in cell for cell in cells) or not any(cell.endswith(",") for cell in cells):
        return line
    return " ".join(cells)


def _old_territory(year: str) -> bool:
    return len(year) > 1 and year[-1] in MINUS_SIGNS


class Database(NamedTuple):
    """How to recognise one database's files."""

    headings: Sequence[str]
    file_names: str
    """A pattern. A file of such a name is never passed over for being damaged."""
    why_useless: Callable[[Extract], str | None]


def read_extracts(
    sources: list[Source], wanted: str | None, sheet: str | None, database: Database, notes: list[str]
) -> tuple[str, list[Extract]]:
    """The country's name, and its files that are of use."""
    extracts = list(_useful(sources, sheet, database, notes))
    if not extracts:
        raise ValipopError("\n".join(["None of the sources can be imported.", *notes]))
    found = [country for extract in extracts for country in extract.countries]
    if not found:
        return wanted or "", extracts
    full = _in_full(found)
    chosen = choose_country(full.values(), wanted)
    own = [extract for extract in extracts if not extract.countries or chosen in map(full.get, extract.countries)]
    if others := [extract.path.name for extract in extracts if extract.path not in [kept.path for kept in own]]:
        notes.append(f"Left out {', '.join(others)}, of another population than {chosen}.")
    return chosen.name, [_rows_of(extract, chosen) for extract in own]


def _in_full(found: list[Territory]) -> dict[Territory, Territory]:
    """One series may come with its name, its code or both. Two codes are two series, even under one name."""
    whole = {country.code: country for country in sorted(found) if country.code not in ("", country.name)}

    def full(country: Territory) -> Territory:
        namesakes = [other for other in whole.values() if other.name == country.name]
        return whole.get(country.code, namesakes[0] if len(namesakes) == 1 else country)

    return {country: full(country) for country in found}


def _useful(sources: list[Source], sheet: str | None, database: Database, notes: list[str]) -> Iterator[Extract]:
    for path, named in sources:
        try:
            extract = Extract(path, read_sheet(path, str(path), database.headings, MAX_SOURCE_BYTES, sheet=sheet))
        except InputError as error:
            if named or re.search(database.file_names, path.name, re.IGNORECASE):
                raise
            notes.append(f"Left out {error.faults[0]}")
            continue
        if (cause := database.why_useless(extract)) is None:
            yield extract
        elif named:
            raise ValipopError(f"{path}: {cause}")
        else:
            notes.append(f"Left out {path}: {cause}")


def _rows_of(extract: Extract, country: Territory) -> Extract:
    if extract.country_column is None:
        return extract
    column = extract.sheet.column(extract.country_column)
    rows = [row for row in extract.sheet.rows if row.cell(column) == country.code]
    return Extract(extract.path, replace(extract.sheet, rows=rows))
