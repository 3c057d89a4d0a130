"""The UN's World Population Prospects, in the layout of its R packages: a row for an age, a column for a period."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from valipop_core.errors import ValipopError, quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.conversion import Conversion, Credit, Dated, fertility_table
from valipop_core.importers.countries import Country, choose_country
from valipop_core.importers.mortality import life_table
from valipop_core.importers.published import Source
from valipop_core.importers.spans import Ages, Years, years_in
from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.limits import MAX_SOURCE_BYTES
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import Row
from valipop_core.reading.sheets import Sheet, read_sheet

_PUBLISHER = "United Nations, DESA, Population Division, World Population Prospects (CC BY 3.0 IGO)"
_TOGETHER = (("mxF", "mxM"), ("tfr", "percentASFR"), ("sexRatio",), ("popF", "popM"))
_PROJECTIONS = {"tfrprojMed": "tfr", "popFprojMed": "popF", "popMprojMed": "popM"}
_KINDS = [*(kind for kinds in _TOGETHER for kind in kinds), *_PROJECTIONS]
_OLDEST_GROUP = 100
_THOUSANDS = 1000
_NO_AGE = Ages(0, None)


@dataclass(frozen=True)
class _Series:
    """One country's rows of a file."""

    paths: list[Path]
    groups: list[tuple[Ages, Row]]
    columns: dict[Years, Array]

    @property
    def name(self) -> str:
        return str(self.paths[0])

    def by_age(self, values: Array) -> dict[Ages, float]:
        return dict(zip((ages for ages, _ in self.groups), values.tolist(), strict=True))

    def known(self, notes: list[str]) -> dict[Years, Array]:
        columns = {years: None if np.isnan(values).any() else values for years, values in self.columns.items()}
        return published.complete(self.name, columns, notes)

    def check_between(self, low: float, high: float, what: str) -> None:
        for years, (value,) in self.columns.items():
            if value < low or value > high:
                raise refusal(self.name, self.groups[0][1].line, f"{value:g} in {years} is not {what}.")


def convert(sources: list[Source], wanted: str | None) -> Conversion:
    paths = _paths_by_kind(sources)
    sheets = {kind: read_sheet(path, str(path), ["country_code"], MAX_SOURCE_BYTES) for kind, path in paths.items()}
    for sheet in sheets.values():
        published.check_whole_rows(sheet)
    # Files spell some names differently, so the code stands for the country.
    countries = {country.code: country for sheet in sheets.values() for country in _countries(sheet)}
    country = choose_country(countries.values(), wanted)
    series = {kind: _series(kind, paths[kind], sheet, country) for kind, sheet in sheets.items()}
    for projection, kind in _PROJECTIONS.items():
        if projection in series:
            series[kind] = _continued(series[kind], series[projection])

    def credit(*kinds: str) -> Credit:
        return Credit(country.name, _PUBLISHER, [path for kind in kinds for path in series[kind].paths])

    conversion = Conversion(country.name)
    if "mxF" in series:
        for male, kind in enumerate(("mxF", "mxM")):
            conversion.add_life_tables(bool(male), _life_tables(series[kind], bool(male), conversion), credit(kind))
    if "tfr" in series:
        tables = _fertility(series["tfr"], series["percentASFR"], credit("tfr", "percentASFR"), conversion)
        conversion.add_tables(ORDERED_BIRTH, tables)
    if "sexRatio" in series:
        series["sexRatio"].check_between(0.5, 2, "a ratio of boys to one girl, such as 1.05")
        ratios = {years: float(ratio) for years, (ratio,) in series["sexRatio"].known(conversion.notes).items()}
        conversion.add_sex_ratios(ratios, credit("sexRatio"))
    if "popF" in series:
        conversion.add_structure(_pyramids(series["popF"], series["popM"], conversion), credit("popF", "popM"))
    return conversion


def _paths_by_kind(sources: list[Source]) -> dict[str, Path]:
    """Only a file's name tells what it holds."""
    paths: dict[str, Path] = {}
    known = f"The files are known by their names: {', '.join(_KINDS)}."
    for path, named in sources:
        words = re.findall(r"[a-z0-9]+", path.name.lower())
        if "supplemental" in words:
            continue  # The years before 1950 of a few countries, for which the other tables have no rates.
        kind = next((kind for kind in _KINDS if kind.lower() in words), None)
        if kind is None or (not named and words[-1] in ("r", "rd", "rda", "xls", "xlsx")):
            if named:
                raise refusal(str(path), None, f"this is not one of the UN's tables that can be imported. {known}")
        elif paths.setdefault(kind, path) != path:
            raise ValipopError(f"{paths[kind]} and {path} both hold {kind}. Name the files to import.")
    if not paths:
        raise ValipopError(f"None of the UN's tables is among the sources. {known}")
    needs = [(kind, other) for kinds in _TOGETHER for kind in kinds for other in kinds] + [*_PROJECTIONS.items()]
    for kind, other in needs:
        if kind in paths and other not in paths:
            raise refusal(str(paths[kind]), None, f"this file needs {other}.txt, which is not among the sources.")
    return paths


def _countries(sheet: Sheet) -> list[Country]:
    names = sheet.texts("country" if sheet.has("country") else "name")
    return list(map(Country, names, _codes(sheet)))


def _codes(sheet: Sheet) -> list[str]:
    """A spreadsheet may have made 404.0 of 404."""
    return [re.sub(r"[.,]0+$", "", code) for code in sheet.texts("country_code")]


def _series(kind: str, path: Path, sheet: Sheet, country: Country) -> _Series:
    # The published files repeat the rows of some regions.
    own = (row for row, code in zip(sheet.rows, _codes(sheet), strict=True) if code == country.code)
    rows = list({tuple(row.cells): row for row in own}.values())
    if not rows:
        raise refusal(sheet.name, None, f"there are no rows for {country}.")
    sheet, periods = replace(sheet, rows=rows), _periods(sheet)
    values = published.read_values(sheet, list(periods.values()), counts=kind.startswith("pop"))
    if kind.startswith(("tfr", "sexRatio")):
        if len(rows) > 1:
            raise refusal(sheet.name, rows[1].line, f"{country} is already on line {rows[0].line}.")
        return _Series([path], [(_NO_AGE, rows[0])], dict(zip(periods, values.T, strict=True)))
    ages = published.read_ages(sheet)
    order = sorted(range(len(rows)), key=lambda i: ages[i].low)
    groups = [(_abridged(ages[i], ages) if kind.startswith("mx") else ages[i], rows[i]) for i in order]
    published.check_ages(sheet.name, groups, *((15, 44) if kind == "percentASFR" else (0, _OLDEST_GROUP)))
    return _Series([path], groups, dict(zip(periods, values[order].T, strict=True)))


def _abridged(ages: Ages, every: list[Ages]) -> Ages:
    """Death rates are listed by the first age of each group: 0, 1, 5, 10 and so on."""
    if ages.high != ages.low or ages.low == 0 or Ages(2, 2) in every:
        return ages
    return Ages(ages.low, ages.low // 5 * 5 + 4)


def _periods(sheet: Sheet) -> dict[Years, int]:
    """The column of each. 1950-1955 ends as 1955 begins."""
    periods: dict[Years, int] = {}
    for column, heading in enumerate(sheet.header.cells):
        if not re.match(r"X?[0-9]", heading):
            continue
        # R writes the heading 1950-1955 as X1950.1955.
        years = years_in(re.sub(r"(?<=[0-9])\.(?=[0-9]{4})", "-", heading.removeprefix("X")))
        if years and years.width > 1 and years.width % 5:
            years = Years(years.first, years.last - 1)
        if years is None or years in periods:
            cause = "stands twice" if years else "is not a year or a period, such as 1950-1955"
            raise refusal(sheet.name, sheet.header.line, f"the heading {quoted(heading)} {cause}.")
        periods[years] = column
    if not periods:
        raise refusal(sheet.name, sheet.header.line, "no heading is a year or a period, such as 1950-1955.")
    return periods


def _continued(estimates: _Series, projection: _Series) -> _Series:
    if [ages for ages, _ in estimates.groups] != [ages for ages, _ in projection.groups]:
        raise refusal(projection.name, None, f"the age groups differ from those of {estimates.name}.")
    return _Series(estimates.paths + projection.paths, estimates.groups, projection.columns | estimates.columns)


def _life_tables(rates: _Series, male: bool, conversion: Conversion) -> dict[Years, dict[Ages, float]]:
    deaths = {
        years: published.deaths_in(rates.name, rates.groups, values[:, None]) for years, values in rates.columns.items()
    }
    known = published.complete(rates.name, deaths, conversion.notes)
    return {years: life_table(groups, male) for years, groups in known.items()}


def _fertility(totals: _Series, shares: _Series, credit: Credit, conversion: Conversion) -> dict[Years, Dated]:
    totals.check_between(0, 15, "a number of children for one woman")
    by_age, tables = shares.known(conversion.notes), {}
    for years, (total,) in totals.known(conversion.notes).items():
        if years not in by_age:
            conversion.notes.append(f"{totals.name}: left out {years}, which {shares.name} lacks.")
            continue
        whole = by_age[years].sum()
        # Percentages that were saved with their sign have been read as proportions.
        if abs(whole - 100) > 1 and abs(whole - 1) > 0.01:
            cause = f"the percentages of {years} sum to {whole:g}, not 100."
            raise refusal(shares.name, shares.groups[0][1].line, cause)
        births = shares.by_age(total * by_age[years] / whole)
        tables[years] = fertility_table({ages: [number / ages.width] for ages, number in births.items()}, credit)
    if not tables:
        raise ValipopError(f"{totals.name} and {shares.name} have no period in common.")
    return tables


def _pyramids(women: _Series, men: _Series, conversion: Conversion) -> dict[int, dict[bool, dict[Ages, float]]]:
    known = [series.known(conversion.notes) for series in (women, men)]
    if not (both := sorted(known[0].keys() & known[1].keys())):
        raise ValipopError(f"{women.name} and {men.name} have no year in common.")
    return {
        years.first: {
            False: women.by_age(known[0][years] * _THOUSANDS),
            True: men.by_age(known[1][years] * _THOUSANDS),
        }
        for years in both
    }
