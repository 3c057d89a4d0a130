"""The layout of the UN's R packages: a file for a quantity, a row for an age, and a column for a year or period."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from valipop_core.errors import quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.spans import Ages, Years, years_in
from valipop_core.importers.wpp_series import NO_AGE, Figures, Series, in_order_of_age
from valipop_core.reading.sheets import Sheet

CODE = "country_code"
KINDS = ("mxF", "mxM", "tfr", "percentASFR", "sexRatio", "popF", "popM")
_PROJECTED = "projmed"


def kind_of(path: Path) -> str | None:
    """Only a file's name tells what it holds. A last 1, 5 or 55 gives the widths of its ages and periods."""
    words = re.findall(r"[a-z0-9]+", path.name.lower())
    patterns = {kind: re.compile(f"{kind.lower()}({_PROJECTED})?(1|5|55)?") for kind in KINDS}
    return next((kind for kind, pattern in patterns.items() if any(map(pattern.fullmatch, words))), None)


def series_in_package(path: Path, sheet: Sheet, country: str) -> Series:
    """`sheet` has the rows of that country alone."""
    kind = kind_of(path) or ""
    # The published files repeat the rows of some regions.
    rows = list({tuple(row.cells): row for row in sheet.rows}.values())
    sheet, periods = replace(sheet, rows=rows), _periods(sheet)
    values = published.read_values(sheet, list(periods.values()), counts=kind.startswith("pop"))
    if kind in ("tfr", "sexRatio"):
        if len(rows) > 1:
            raise refusal(sheet.name, rows[1].line, f"{country} is already on line {rows[0].line}.")
        groups = [(NO_AGE, rows[0])]
    else:
        ages = published.read_ages(sheet)
        ages = [_abridged(group, ages) for group in ages] if kind.startswith("mx") else ages
        groups, values = in_order_of_age(kind, sheet.name, ages, rows, values)
    spans = list(periods)
    if kind.startswith("pop") and _is_yearly(spans, [ages for ages, _ in groups]):
        # Yearly populations are at 31 December, which is when the next year starts.
        spans = [Years(years.first + 1, years.first + 1) for years in spans]
    figures = {years: Figures(groups, column) for years, column in zip(spans, values.T, strict=True)}
    return Series(kind, path, figures, projected=_PROJECTED in path.name.lower())


def _is_yearly(spans: list[Years], ages: list[Ages]) -> bool:
    return Ages(2, 2) in ages or any(later.first - earlier.first == 1 for earlier, later in pairwise(spans))


def _abridged(ages: Ages, every: list[Ages]) -> Ages:
    """Death rates are listed by the first age of each group: 0, 1, 5, 10 and so on."""
    if ages.high != ages.low or ages.low == 0 or Ages(2, 2) in every:
        return ages
    return Ages(ages.low, ages.low // 5 * 5 + 4)


def period_in(text: str) -> Years | None:
    """The UN's 1950-1955 ends as 1955 begins."""
    years = years_in(text)
    return Years(years.first, years.last - 1) if years and years.width > 1 and years.width % 5 else years


def _periods(sheet: Sheet) -> dict[Years, int]:
    """The column of each."""
    periods: dict[Years, int] = {}
    for column, heading in enumerate(sheet.header.cells):
        if not re.match(r"X?[0-9]", heading):
            continue
        # R writes the heading 1950-1955 as X1950.1955.
        years = period_in(re.sub(r"(?<=[0-9])\.(?=[0-9]{4})", "-", heading.removeprefix("X")))
        if years is None or years in periods:
            cause = "stands twice" if years else "is not a year or a period, such as 1950-1955"
            raise refusal(sheet.name, sheet.header.line, f"the heading {quoted(heading)} {cause}.")
        periods[years] = column
    if not periods:
        raise refusal(sheet.name, sheet.header.line, "no heading is a year or a period, such as 1950-1955.")
    return periods
