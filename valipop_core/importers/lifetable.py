"""A statistics office's period life table, from its probabilities of dying, its death rates or its survivors."""

from collections.abc import Iterator

import numpy as np

from valipop_core.errors import refusal
from valipop_core.importers import published
from valipop_core.importers.conversion import Conversion, Dated
from valipop_core.importers.labels import male_in
from valipop_core.importers.mortality import OLD_AGE, life_table
from valipop_core.importers.office_columns import Subject
from valipop_core.importers.office_values import ByAge, tables_by_age
from valipop_core.importers.projection import at_each_age
from valipop_core.importers.published import Source
from valipop_core.importers.request import Request, SourceSheet, source_sheets
from valipop_core.importers.series import Found, add_series, first_and_last
from valipop_core.importers.spans import Ages
from valipop_core.inputs import properties as props
from valipop_core.inputs.abridged import open_group_chance
from valipop_core.inputs.implications import years_lived_at
from valipop_core.limits import MAX_OFFICE_BYTES
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import Row

_DEATHS = Subject(
    {
        "qx": r"(?i)(?<![a-z])n?q([ _(]*x(?![a-z])|$)|prob\w*\.? ?(of )?d(ying|eath)|death[ _]?prob|sterbew|quotient",
        "mx": r"(?i)(?<![a-z])n?m[ _(]*x(?![a-z])|(death|mortality)[ _]?rate|taux de mortalite",
        "lx": r"(?<![A-Za-z])(l[ _(]*x|LX)(?![a-z])|(?i:survivors|number (surviving|of lives)|uberlebende|survivants)",
        "ex": r"(?i)(?<![a-z])e[ _(]*x(?![a-z])|expectancy|expectation|lifexp|lebenserwartung|esperance",
    },
    by_sex=True,
    keys=("qx_for",),
)
_LIFETABLE_OF = {False: props.FEMALE_LIFETABLE, True: props.MALE_LIFETABLE}
_SEXES_ASKED = {"female": [False], "male": [True], "both": [False, True]}
_LAST_AGE = 99
"""A table that stops before it with no open group was cut off."""
_POSSIBLE_LIVES, _YEARS_ASTRAY = (5, 100), 1
"""Bounds for life expectancy, and for its distance from the table's own, beyond which the table was misread."""

_Groups = list[tuple[Ages, Row]]


def convert(sources: list[Source], request: Request, sex: str | None = None) -> Conversion:
    conversion, found = Conversion(request.country or ""), list[Found]()
    for source in source_sheets(sources, request.sheet, MAX_OFFICE_BYTES, conversion.notes):
        found += _tables(source, request, sex, conversion.notes)
    for prop, tables in add_series(conversion, found, request.year).items():
        conversion.contents[prop.folder] += f"; life expectancy {first_and_last(tables, '.1f')}"
    return conversion


def _tables(source: SourceSheet, request: Request, sex: str | None, notes: list[str]) -> Iterator[Found]:
    for male, table in _by_sex(source, tables_by_age(source, request, _DEATHS, notes), sex, notes):
        prop = _LIFETABLE_OF[male]
        if dying := _dying(table, male, notes):
            rows = Dated(table.credit, {str(ages): [chance] for ages, chance in dying.items()})
            yield Found(prop, source.name, table.years, table.years_in_cells, rows, _life_expectancy(dying))
        else:
            notes.append(f"{source.name}: left out {prop.folder}{table.when}, where values are missing.")


def _by_sex(source: SourceSheet, tables: list[ByAge], sex: str | None, notes: list[str]) -> list[tuple[bool, ByAge]]:
    """`--sex` chooses among the sexes that the table gives, or else says whose it is."""
    asked = _SEXES_ASKED[sex or "both"]
    said = (male_in(text) for text in (source.sheet, " ".join(tables[0].sheet.title), "" if sex else source.path.name))
    around = next((male for male in said if male is not None), None)
    sexed = [(table.male, table) for table in tables if table.male is not None]
    if sexed and len(sexed) < len(tables):
        notes.append(f"{source.name}: left out the numbers of both sexes together.")
    if not sexed and around is None and not sex:
        advice = "Add --sex female or --sex male, or --sex both to have it serve both."
        raise refusal(source.name, None, f"nothing shows whose table this is. {advice}")
    sexed = sexed or [(male, table) for male in (asked if around is None else [around]) for table in tables]
    if any(male not in asked for male, _ in sexed):
        notes.append(f"{source.name}: left out the table of the other sex than --sex asks for.")
    return [(male, table) for male, table in sexed if male in asked]


def _dying(table: ByAge, male: bool, notes: list[str]) -> dict[Ages, float] | None:
    """Yearly probabilities. None if a value is missing before old age."""
    measure = next((name for name in ("qx", "mx", "lx") if name in table.cells), None)
    if not measure:
        raise refusal(table.sheet.name, None, "life expectancy is not enough. Name a column with --columns qx=H.")
    labelled = table.groups(measure, notes)
    labels, groups = list(labelled), list(labelled.values())
    published.check_ages(table.sheet.name, groups, 0, 0)
    chances = _from_survivors(table, labels, groups) if measure == "lx" else _rates(table, "qx", labels)
    if (all_die := np.flatnonzero(chances == 1)).size:
        end = all_die[0] + 1
        labels, groups, chances = labels[:end], groups[:end], chances[:end]
    else:
        published.check_ages(table.sheet.name, groups, 0, _LAST_AGE)
    if measure == "qx" and _are_for_one_year(table, groups, chances):
        chances = 1 - (1 - chances) ** np.array([ages.width for ages, _ in groups])
    years_left = table.numbers("ex", labels)
    rates = _rates_from(groups, chances, years_left[-1])
    # For groups of ages, the office's own rates keep its life expectancy better. An actuary's M(x) is no rate.
    if measure == "mx" or any(ages.high != ages.low for ages, _ in groups):
        own = _rates(table, "mx", labels)
        rates = np.where(np.isnan(own), rates, own)
    if not (deaths := published.deaths_in(table.sheet.name, groups, np.column_stack([rates, chances]))):
        return None
    dying = life_table(deaths, male)
    _check_life_expectancy(table, _life_expectancy(dying), years_left[0])
    return dying


def _rates(table: ByAge, measure: str, labels: list[Ages]) -> Array:
    """For one person. Whatever a title says, values that stay below 1 until old age are that already."""
    values = table.numbers(measure, labels)
    if not (values[[label.low < OLD_AGE for label in labels]] > 1).any() and "per" not in table.given:
        return values
    if not (unit := table.unit(measure)):
        cause = f"its {measure} are above 1, and nothing says out of how many people they are."
        raise refusal(table.sheet.name, None, f"{cause} Say so, as with --columns per=1000")
    return np.asarray(values / unit)


def _from_survivors(table: ByAge, labels: list[Ages], groups: _Groups) -> Array:
    survivors = table.numbers("lx", labels, counts=True)
    if (rising := np.diff(survivors) > 0).any():
        _, row = groups[int(rising.argmax()) + 1]
        raise refusal(table.sheet.name, row.line, "more survive than at the age before.")
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.append(1 - survivors[1:] / survivors[:-1], 1 if groups[-1][0].high is None else np.nan)


def _are_for_one_year(table: ByAge, groups: _Groups, chances: Array) -> bool:
    """An abridged table's qx end with 1. But for that, one year's qx at every fifth age look the same."""
    if len(groups) < 2 or groups[-2][0].width == 1:
        return False
    said = table.given.get("qx_for") or ("group" if not chances[-1] < 1 else "")
    if said not in ("group", "year"):
        cause = "each qx may be for its whole group of ages or for one year, since the last is not 1."
        raise refusal(table.sheet.name, groups[-1][1].line, f"{cause} Add --columns qx_for=group or qx_for=year")
    return said == "year"


def _rates_from(groups: _Groups, chances: Array, years_left: float) -> Array:
    """Death rates, at an even risk within each group. The last group's people live as long as the table says."""
    widths = np.array([ages.width for ages, _ in groups])
    rates = -np.log1p(-np.where(chances < 1, chances, np.nan)) / widths
    if years_left > 0:
        rates[-1] = 1 / years_left
    elif np.isnan(rates[-1]) and len(groups) > 1 and rates[-2] > 0:
        rates[-1] = -np.log1p(-open_group_chance(-np.expm1(-rates[-2]), widths[-2]))
    return np.asarray(rates)


def _life_expectancy(dying: dict[Ages, float]) -> float:
    return float(years_lived_at(at_each_age(dying)).sum())


def _check_life_expectancy(table: ByAge, years: float, own: float) -> None:
    cause = f"as read, life expectancy{table.when} is {years:.1f}"
    advice = "Say what its numbers are with --columns, as in qx=H,per=1000"
    if abs(years - own) > _YEARS_ASTRAY:
        advice += ". If it is read rightly, add --columns ex="
        raise refusal(table.sheet.name, None, f"{cause}, but the table says {own:g}. {advice}")
    if not _POSSIBLE_LIVES[0] <= years <= _POSSIBLE_LIVES[1]:
        raise refusal(table.sheet.name, None, f"{cause}, which cannot be. {advice}")
