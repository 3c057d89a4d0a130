"""The UN's World Population Prospects as an input set: life tables, fertility, a structure and migration."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from valipop_core.errors import ValipopError, refusal
from valipop_core.importers import published
from valipop_core.importers.conversion import Conversion, Credit, Dated, Pyramid, fertility_table
from valipop_core.importers.mortality import life_table
from valipop_core.importers.projection import Vital, at_each_age, hazards
from valipop_core.importers.published import Source
from valipop_core.importers.residuals import Migration, derive_migration
from valipop_core.importers.spans import Ages, Years
from valipop_core.importers.wpp_files import read_series
from valipop_core.importers.wpp_series import Figures, Series
from valipop_core.inputs import properties as props
from valipop_core.numerics.arrays import Array

DERIVED = "Residuals of the population tables"
"""Begins the SOURCE of the tables of migration."""
_USUAL_SEX_RATIO = 1.05

_PUBLISHER = "United Nations, DESA, Population Division, World Population Prospects (CC BY 3.0 IGO)"
_THOUSANDS = 1000

_ByAge = dict[Ages, float]
_Table = TypeVar("_Table")


def convert(sources: list[Source], wanted: str | None, sheet: str | None = None, migration: bool = True) -> Conversion:
    """Whatever tables the sources hold for the country. Migration needs deaths, births and populations together."""
    notes: list[str] = []
    country, series = read_series(sources, wanted, sheet, notes)
    conversion = Conversion(country.name, notes=notes)

    def credit(*kinds: str) -> Credit:
        return Credit(country.name, _PUBLISHER, [own.path for kind in kinds for own in series.get(kind, [])])

    deaths = [_life_tables(series.get(kind, []), kind == "mxM", notes) for kind in ("mxF", "mxM")]
    births, ratios = _fertility(series, notes), _sex_ratios(series.get("sexRatio", []), notes)
    pyramids = _pyramids(series, notes) if "popF" in series else {}
    if all(deaths):
        conversion.add_life_tables(False, deaths[0], credit("mxF"))
        conversion.add_life_tables(True, deaths[1], credit("mxM"))
    if births:
        whose = credit("ASFR", "tfr", "percentASFR")
        rows = {years: {ages: [rate] for ages, rate in rates.items()} for years, rates in births.items()}
        conversion.add_tables(props.ORDERED_BIRTH, {years: fertility_table(rows[years], whose) for years in rows})
    if ratios:
        conversion.add_sex_ratios(ratios, credit("sexRatio"))
    if pyramids:
        conversion.add_structure(pyramids, credit("popF", "popM"))
    if migration:
        tables = derive_migration(pyramids, _vital_rates(deaths, births, ratios))
        _add_migration(conversion, tables, credit(*series)._replace(publisher=f"{DERIVED} of the {_PUBLISHER}"))
        if tables and not ratios:
            notes.append(f"The sources have no sex ratio at birth, so the migration assumes {_USUAL_SEX_RATIO}.")
    return conversion


def _known(series: list[Series], notes: list[str]) -> dict[Years, Figures]:
    return dict(sorted((years, figures) for own in series for years, figures in own.known(notes).items()))


def _life_tables(series: list[Series], male: bool, notes: list[str]) -> dict[Years, _ByAge]:
    tables: dict[Years, _ByAge] = {}
    for rates in series:
        deaths = {
            years: published.deaths_in(rates.name, groups, values.reshape(len(groups), -1))
            for years, (groups, values) in rates.figures.items()
        }
        known = published.complete(rates.name, deaths, notes)
        tables |= {years: life_table(groups, male) for years, groups in known.items()}
    return tables


def _sex_ratios(series: list[Series], notes: list[str]) -> dict[Years, float]:
    for own in series:
        own.check_between(0.5, 2, "a ratio of boys to one girl, such as 1.05")
    return {years: float(figures.values[0]) for years, figures in _known(series, notes).items()}


def _fertility(series: Mapping[str, list[Series]], notes: list[str]) -> dict[Years, _ByAge]:
    """Births to a woman in a year."""
    if "tfr" in series:
        return _shared_out(series["tfr"], series["percentASFR"], notes)
    for own in series.get("ASFR", []):
        own.check_between(0, _THOUSANDS, "a number of births to a thousand women")
    known = _known(series.get("ASFR", []), notes)
    return {years: Figures(groups, values / _THOUSANDS).by_age() for years, (groups, values) in known.items()}


def _shared_out(totals: list[Series], shares: list[Series], notes: list[str]) -> dict[Years, _ByAge]:
    for own in totals:
        own.check_between(0, 15, "a number of children for one woman")
    by_age, tables = _known(shares, notes), {}
    for years, (_, (total,)) in _known(totals, notes).items():
        if years not in by_age:
            notes.append(f"{totals[0].name}: left out {years}, which {shares[0].name} lacks.")
            continue
        whole = by_age[years].values.sum()
        # Percentages that were saved with their sign have been read as proportions.
        if abs(whole - 100) > 1 and abs(whole - 1) > 0.01:
            name = next(own.name for own in shares if years in own.figures)
            cause = f"the percentages of {years} sum to {whole:g}, not 100."
            raise refusal(name, by_age[years].groups[0][1].line, cause)
        tables[years] = {ages: total * share / whole / ages.width for ages, share in by_age[years].by_age().items()}
    if not tables:
        raise ValipopError(f"{totals[0].name} and {shares[0].name} have no period in common.")
    return tables


def _pyramids(series: Mapping[str, list[Series]], notes: list[str]) -> dict[int, Pyramid]:
    """People as each year starts."""
    women, men = ({years.first: own for years, own in _known(series[kind], notes).items()} for kind in ("popF", "popM"))
    # Five-year periods run from 1 July, so with them the populations of that day fit as they are.
    periods = {own.years_in_a_period for kind in ("mxF", "tfr", "ASFR") for own in series.get(kind, [])}
    in_step = min(periods, default=1) > 1
    if series["popF"][0].midyear and not in_step:
        women, men = _at_new_year(women), _at_new_year(men)
        notes.append(f"{series['popF'][0].name} is of 1 July, so each 1 January is estimated from the two nearest.")
    if not (both := sorted(women.keys() & men.keys())):
        raise ValipopError(f"{series['popF'][0].name} and {series['popM'][0].name} have no year in common.")
    return {year: {False: _people(women[year]), True: _people(men[year])} for year in both}


def _people(thousands: Figures) -> _ByAge:
    return {ages: count * _THOUSANDS for ages, count in thousands.by_age().items()}


def _at_new_year(midyear: dict[int, Figures]) -> dict[int, Figures]:
    """Along the straight line through two successive years. A year with no neighbour stays as it is."""
    ends, between = dict(midyear), {}
    for year, (groups, first) in midyear.items():
        if year + 1 in midyear and len(second := midyear[year + 1].values) == len(first):
            between[year + 1] = Figures(groups, (first + second) / 2)
            ends[year] = Figures(groups, np.maximum(first - (second - first) / 2, 0))
            ends[year + 2] = Figures(groups, np.maximum(second + (second - first) / 2, 0))
    return ends | between


def _vital_rates(
    deaths: list[dict[Years, _ByAge]], births: dict[Years, _ByAge], ratios: dict[Years, float]
) -> dict[int, Vital]:
    """For each year that has both life tables and fertility."""
    women, men, mothers, boys = _yearly(deaths[0]), _yearly(deaths[1]), _yearly(births), _yearly(ratios)
    return {
        year: Vital(
            hazards(np.array([at_each_age(women[year]), at_each_age(men[year])])),
            at_each_age({Ages(ages.low, ages.low + ages.width - 1): rate for ages, rate in mothers[year].items()}),
            1 - 1 / (1 + boys.get(year, _USUAL_SEX_RATIO)),
        )
        for year in women.keys() & men.keys() & mothers.keys()
    }


def _yearly(tables: Mapping[Years, _Table]) -> dict[int, _Table]:
    return {year: table for years, table in tables.items() for year in range(years.first, years.last + 1)}


def _add_migration(conversion: Conversion, tables: Mapping[int, Migration], credit: Credit) -> None:
    if not tables:
        conversion.notes.append(
            "No migration is derived. That needs, in one import, the population in two years and the life tables "
            "and fertility of the years between them."
        )
        return
    years = {Years(year, year): own for year, own in tables.items()}
    for male in (0, 1):
        leaving = {year: _dated(own.rows, own.emigration[male], credit) for year, own in years.items()}
        coming = {year: _dated(own.rows, own.immigration[male], credit) for year, own in years.items()}
        conversion.add_tables(props.MALE_EMIGRATION if male else props.FEMALE_EMIGRATION, leaving)
        conversion.add_tables(props.MALE_IMMIGRATION if male else props.FEMALE_IMMIGRATION, coming)


def _dated(rows: list[Ages], rates: Array, credit: Credit) -> Dated:
    older = Ages(rows[-1].low + rows[-1].width, None)
    return Dated(credit, {str(ages): [round(rate, 8)] for ages, rate in zip([*rows, older], [*rates, 0], strict=True)})
