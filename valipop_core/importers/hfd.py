"""The Human Fertility Database: period fertility rates by age, and by birth order where it has them."""

import re

import numpy as np

from valipop_core.errors import ValipopError, refusal
from valipop_core.importers import published
from valipop_core.importers.conversion import Conversion, Credit, Dated, fertility_table
from valipop_core.importers.databases import Database, Extract, YearTable, read_extracts
from valipop_core.importers.published import FERTILE_AGES, Source
from valipop_core.importers.spans import Years, runs_of
from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.reading.sheets import keyword

_PUBLISHER = (
    "Human Fertility Database. Max Planck Institute for Demographic Research and Vienna Institute of Demography"
)
_ROUNDING, _SLACK = 0.0001, 0.02
"""By how much, plus what part of it, the orders may differ from the total."""


def convert(sources: list[Source], wanted: str | None, sheet: str | None = None) -> Conversion:
    conversion = Conversion()
    database = Database(["Year", "Age", "ASFR"], "asfrRR", _why_useless)
    conversion.population, extracts = read_extracts(sources, wanted, sheet, database, conversion.notes)
    by_kind: dict[bool, Extract] = {}
    for extract in extracts:
        if (other := by_kind.setdefault(bool(_orders(extract)), extract)) is not extract:
            raise ValipopError(f"{other.path} and {extract.path} hold the same kind of table. Import one of them.")
    # Birth order is often known for the later years alone. Where it is, it goes over the plain table.
    tables: dict[Years, Dated | None] = {}
    for _, extract in sorted(by_kind.items()):
        credit = Credit(conversion.population, _PUBLISHER, [extract.path])
        conversion.notes += extract.notes(["ASFR", *_orders(extract)])
        for years, table in extract.by_year(["ASFR", *_orders(extract)], *FERTILE_AGES).items():
            tables[years] = _table(extract.sheet.name, table, credit) or tables.get(years)
    known = published.complete(extracts[0].sheet.name, tables, conversion.notes)
    conversion.add_tables(ORDERED_BIRTH, known)
    if ordered := runs_of(years for years, table in known.items() if len(table.labels) > 1):
        conversion.contents[ORDERED_BIRTH.folder] += f"; by birth order in {', '.join(map(str, ordered))}"
    return conversion


def _why_useless(extract: Extract) -> str | None:
    if not extract.sheet.has("Cohort"):
        return None
    return "this is not a table of fertility rates by year and age alone. Give asfrRR or asfrRRbo."


def _orders(extract: Extract) -> list[str]:
    """ASFR1 to ASFR5p. These rates are out of all women, as the input's are."""
    headings = sorted(name for name in map(keyword, extract.sheet.header.cells) if re.fullmatch(r"asfr[1-9]p?", name))
    if [int(heading[4]) for heading in headings] != list(range(1, len(headings) + 1)):
        cause = "the birth orders must run from ASFR1 on, each once."
        raise refusal(extract.sheet.name, extract.sheet.header.line, cause)
    return headings


def _table(name: str, table: YearTable, credit: Credit) -> Dated | None:
    """None if a rate is missing at an age that matters. A year that lacks an order has the totals alone."""
    ages = [ages for ages, _ in table.groups]
    youngest, oldest = FERTILE_AGES
    missing = np.isnan(table.values[[youngest <= group.low <= oldest for group in ages]].sum(axis=0))
    if missing[0]:
        return None
    values = np.nan_to_num(table.values)
    totals, orders = values[:, :1], values[:, 1:]
    rates = orders if orders.size and not missing.any() else totals
    for (_, row), total, parts in zip(table.groups, totals[:, 0], rates.sum(axis=1), strict=True):
        if total > 1:
            raise refusal(name, row.line, f"a fertility rate of {total:g} is too high. Give it for one woman.")
        if abs(parts - total) > _ROUNDING + _SLACK * total:
            raise refusal(name, row.line, f"the birth orders sum to {parts:g}, but ASFR is {total:g}.")
    return fertility_table(dict(zip(ages, rates.tolist(), strict=True)), credit)
