"""The layout of the CSV files on the UN's website: a row for each place, variant, year and age."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from valipop_core.errors import quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.spans import Ages, Years, ages_in
from valipop_core.importers.wpp_packages import period_in
from valipop_core.importers.wpp_series import NO_AGE, Figures, Series, in_order_of_age
from valipop_core.numerics.arrays import Array
from valipop_core.reading.sheets import Sheet, keyword

CODE = "LocID"
HEADINGS = [CODE, "Time"]
_COLUMNS = {"mxF": "mx", "mxM": "mx", "ASFR": "ASFR", "popF": "PopFemale", "popM": "PopMale", "sexRatio": "SRB"}
_SEXES = {"mxF": "female", "mxM": "male"}
_VARIANTS = ("medium", "estimates")
_BOYS_TO_A_GIRL_AT_MOST = 2


def kinds_in(sheet: Sheet) -> list[str]:
    """The quantities that a file with this header can hold."""
    return [
        kind for kind, column in _COLUMNS.items() if sheet.has(column) and sheet.has("AgeGrp") != (kind == "sexRatio")
    ]


def what_is_read(sheet: Sheet) -> str:
    """For the user, since these files have many more columns and variants."""
    columns = dict.fromkeys(_COLUMNS[kind] for kind in kinds_in(sheet)) | dict.fromkeys(filter(sheet.has, ["qx"]))
    return f"{sheet.name}: read {' and '.join(columns)}{' of the medium variant' * sheet.has('Variant')}, and no more."


def series_in_download(path: Path, sheet: Sheet, country: str) -> Iterator[Series]:
    """`sheet` has the rows of that country alone. Of the variants, the medium one is taken."""
    if sheet.has("Variant"):
        other = sheet.texts("Variant")[0]
        sheet = _where(sheet, "Variant", _VARIANTS)
        if not sheet.rows:
            cause = f"{country} has no rows of the Medium variant, but only others, such as {quoted(other)}."
            raise refusal(sheet.name, None, cause)
    for kind in kinds_in(sheet):
        own = _where(sheet, "Sex", (_SEXES[kind],)) if kind in _SEXES else sheet
        if own.rows:
            yield Series(kind, path, _figures(kind, own), midyear=kind.startswith("pop") and _is_midyear(path, own))


def _where(sheet: Sheet, heading: str, values: tuple[str, ...]) -> Sheet:
    """Any other variant or sex has a row for each age, so a label with fewer is a slip that would lose a row."""
    texts, ages = sheet.texts(heading), len(set(sheet.texts("AgeGrp"))) if sheet.has("AgeGrp") else 1
    counts = Counter(texts)
    wanted = {text for text in counts if keyword(text) in values}
    if (stray := next((text for text in counts if text not in wanted and counts[text] < ages), None)) is not None:
        cause = f"the {heading} {quoted(stray)} has too few rows for a table. Is it misspelt?"
        raise refusal(sheet.name, sheet.rows[texts.index(stray)].line, cause)
    return replace(sheet, rows=[row for row, text in zip(sheet.rows, texts, strict=True) if text in wanted])


def _figures(kind: str, sheet: Sheet) -> dict[Years, Figures]:
    # A life table's own probabilities spare us a guess at when its infants die.
    headings = [_COLUMNS[kind], *["qx"] * (kind in _SEXES and sheet.has("qx"))]
    values = published.read_values(sheet, list(map(sheet.column, headings)), counts=kind.startswith("pop"))
    values = values if kind in _SEXES else values[:, 0]
    positions = defaultdict(list)
    for i, years in enumerate(published.read_labels(sheet, "Time", period_in, "a year or a period")):
        positions[years].append(i)
    if kind == "sexRatio":
        return {years: _sex_ratio(sheet, own, values[own]) for years, own in positions.items()}
    ages = _ages(sheet)
    return {
        years: in_order_of_age(kind, sheet.name, [ages[i] for i in own], [sheet.rows[i] for i in own], values[own])
        for years, own in positions.items()
    }


def _sex_ratio(sheet: Sheet, positions: list[int], values: Array) -> Figures:
    """The downloads count boys to a hundred girls."""
    row, *repeats = (sheet.rows[i] for i in positions)
    if repeats:
        raise refusal(sheet.name, repeats[0].line, f"this year is already on line {row.line}.")
    return Figures([(NO_AGE, row)], values / 100 if values[0] > _BOYS_TO_A_GIRL_AT_MOST else values)


def _ages(sheet: Sheet) -> list[Ages]:
    """By their first age and span if possible, since a spreadsheet makes dates of labels such as 5-9."""
    if not (sheet.has("AgeGrpStart") and sheet.has("AgeGrpSpan")):
        return published.read_ages(sheet, "AgeGrp")
    starts = published.read_labels(sheet, "AgeGrpStart", ages_in, "an age")
    spans = sheet.numbers("AgeGrpSpan", whole=True).astype(int).tolist()
    return [Ages(age.low, age.low + span - 1 if span > 0 else None) for age, span in zip(starts, spans, strict=True)]


def _is_midyear(path: Path, sheet: Sheet) -> bool:
    """The UN's names for its files say so. Failing that, `MidPeriod` is half a year on."""
    name = keyword(path.name)
    if "january" in name or "populationby" in name or not sheet.has("MidPeriod"):
        return "january" not in name
    return bool(replace(sheet, rows=sheet.rows[:1]).numbers("MidPeriod")[0] % 1)
