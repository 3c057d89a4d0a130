"""The Human Mortality Database: period life tables or death rates, and population sizes."""

import re
from enum import Enum

import numpy as np

from valipop_core.errors import ValipopError
from valipop_core.importers import published
from valipop_core.importers.conversion import SEXES, Conversion, Credit, Pyramid
from valipop_core.importers.databases import Database, Extract, YearTable, read_extracts
from valipop_core.importers.mortality import life_table
from valipop_core.importers.published import OLDEST_GROUP, Source
from valipop_core.importers.spans import Ages, Years

_PUBLISHER = (
    "Human Mortality Database. Max Planck Institute for Demographic Research, "
    "University of California, Berkeley, and French Institute for Demographic Studies"
)
_WANTED = "Give period life tables (fltper, mltper), period death rates (Mx) or population sizes (Population)."


class _Kind(Enum):
    """With the signs of each in a title and in a file's name. Death counts and rates have the same columns."""

    FEMALE_LIFE_TABLE = (r"life tables.*\bfemales", "fltper")
    MALE_LIFE_TABLE = (r"life tables.*\bmales", "mltper")
    DEATH_RATES = ("death rates", "(?<![a-z])mx")
    POPULATION = ("population size", "population")
    OTHER = (r"cohort|life tables|deaths|exposure|births", "(?!)")


def convert(sources: list[Source], wanted: str | None, sheet: str | None = None) -> Conversion:
    conversion = Conversion()
    database = Database(["Year", "Age"], r"[fm]ltper|(?<![a-z])Mx|Population", _why_useless)
    conversion.population, extracts = read_extracts(sources, wanted, sheet, database, conversion.notes)
    used = []
    for male, own in ((False, _Kind.FEMALE_LIFE_TABLE), (True, _Kind.MALE_LIFE_TABLE)):
        if extract := _finest(extracts, own) or _finest(extracts, _Kind.DEATH_RATES):
            credit = Credit(conversion.population, _PUBLISHER, [extract.path])
            conversion.add_life_tables(male, _life_tables(extract, male, conversion), credit)
            used.append(extract.path)
    if extract := _finest(extracts, _Kind.POPULATION):
        credit = Credit(conversion.population, _PUBLISHER, [extract.path])
        conversion.add_structure(_pyramids(extract, conversion), credit)
        used.append(extract.path)
    conversion.notes += [note for extract in extracts if extract.path in used for note in extract.notes(_read(extract))]
    if unused := [extract.path.name for extract in extracts if extract.path not in used]:
        conversion.notes.append(f"Left out {', '.join(unused)}, since a life table or a finer table was given.")
    return conversion


def _kind(extract: Extract) -> _Kind:
    if "cohort" in extract.title.lower():
        return _Kind.OTHER
    by_title = (kind for kind in _Kind if re.search(kind.value[0], extract.title, re.IGNORECASE))
    by_name = (kind for kind in _Kind if re.search(kind.value[1], extract.path.name, re.IGNORECASE))
    return next(by_title, None) or next(by_name, _Kind.OTHER)


def _why_useless(extract: Extract) -> str | None:
    return f"neither its title nor its name shows a table of use. {_WANTED}" if _kind(extract) is _Kind.OTHER else None


def _finest(extracts: list[Extract], kind: _Kind) -> Extract | None:
    """Of 1x1, 5x1, 1x5 and the like, the one with most rows for its years."""

    def coarseness(extract: Extract) -> tuple[bool, bool]:
        years, ages = extract.sheet.texts("year"), extract.sheet.texts("age")
        return len(years[-1]) > len("1959+"), "2" not in ages

    ranked = sorted((e for e in extracts if _kind(e) is kind), key=lambda e: (coarseness(e), -len(e.sheet.rows)))
    if len(ranked) > 1 and coarseness(ranked[0]) == coarseness(ranked[1]) and not coarseness(ranked[0])[0]:
        raise ValipopError(f"{ranked[0].path} and {ranked[1].path} hold the same kind of table. Import one of them.")
    return ranked[0] if ranked else None


def _read(extract: Extract) -> list[str]:
    """The headings of the values that are imported."""
    return list(SEXES.values()) if _kind(extract) in (_Kind.DEATH_RATES, _Kind.POPULATION) else ["mx", "qx"]


def _life_tables(extract: Extract, male: bool, conversion: Conversion) -> dict[Years, dict[Ages, float]]:
    headings = [SEXES[male]] if _kind(extract) is _Kind.DEATH_RATES else _read(extract)
    name, tables = extract.sheet.name, extract.by_year(headings, 0, OLDEST_GROUP)
    deaths = {years: published.deaths_in(name, *table) for years, table in tables.items()}
    return {years: life_table(rows, male) for years, rows in published.complete(name, deaths, conversion.notes).items()}


def _pyramids(extract: Extract, conversion: Conversion) -> dict[int, Pyramid]:
    tables = extract.by_year(list(SEXES.values()), 0, OLDEST_GROUP, counts=True)
    pyramids = {years: _pyramid(table) for years, table in tables.items()}
    known = published.complete(extract.sheet.name, pyramids, conversion.notes)
    return {years.first: pyramid for years, pyramid in known.items()}


def _pyramid(table: YearTable) -> Pyramid | None:
    ages = [ages for ages, _ in table.groups]
    if np.isnan(table.values[[group.low < OLDEST_GROUP for group in ages]]).any():
        return None
    people = np.nan_to_num(table.values).T.tolist()
    return {male: dict(zip(ages, people[male], strict=True)) for male in SEXES}
