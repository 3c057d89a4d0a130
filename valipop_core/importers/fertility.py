"""A statistics office's rates of fertility, by the mother's age."""

import numpy as np

from valipop_core.errors import refusal
from valipop_core.importers import published
from valipop_core.importers.conversion import Conversion, fertility_table
from valipop_core.importers.office_columns import Subject
from valipop_core.importers.office_values import ByAge, tables_by_age
from valipop_core.importers.published import FERTILE_AGES, Source
from valipop_core.importers.request import Request, source_sheets
from valipop_core.importers.series import Found, add_series, first_and_last
from valipop_core.importers.spans import Ages
from valipop_core.inputs.plausibility import TOTAL_FERTILITY
from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.limits import MAX_OFFICE_BYTES
from valipop_core.numerics.arrays import Array

_RATE = r"(?i)fertility|(?<![a-z])(asfr|rates?|n?f[ _(]*x)(?![a-z])|per[ _]?(1|thousand|wom)|fecond|ziffer|\u2030"
_OTHER_RATES = (
    r"(?i)cumul\w*|\b(\w*marital|\w*legitimate|male|paternal) fertility|(?<!and )\b(un)?married women"
    r"|age of (the )?father|father.s age|rates? (of|for) (men|fathers)"
)
_BIRTHS = Subject({"rate": _RATE}, by_sex=False, default="rate", look_alikes=_OTHER_RATES)
_USUAL_UNIT = 1000


def convert(sources: list[Source], request: Request) -> Conversion:
    conversion, found = Conversion(request.country or ""), list[Found]()
    for source in source_sheets(sources, request.sheet, MAX_OFFICE_BYTES, conversion.notes):
        for table in tables_by_age(source, request, _BIRTHS, conversion.notes):
            if rates := _births(table, conversion.notes):
                rows = fertility_table({ages: [rate] for ages, rate in rates.items()}, table.credit)
                total = sum(ages.width * rate for ages, rate in rates.items())
                found.append(Found(ORDERED_BIRTH, source.name, table.years, table.years_in_cells, rows, total))
            else:
                conversion.notes.append(f"{source.name}: left out the rates{table.when}, where values are missing.")
    for prop, tables in add_series(conversion, found, request.year).items():
        conversion.contents[prop.folder] += f"; total fertility {first_and_last(tables, '.4g')}"
    return conversion


def _births(table: ByAge, notes: list[str]) -> dict[Ages, float] | None:
    """To a woman in a year. None if a rate is missing at an age that matters."""
    labelled = table.groups("rate", notes)
    labels, groups = list(labelled), list(labelled.values())
    published.check_ages(table.sheet.name, groups, *FERTILE_AGES)
    ages, values = _closed_groups([ages for ages, _ in groups]), table.numbers("rate", labels)
    if changed := [f"{old} as {new}" for (old, _), new in zip(groups, ages, strict=True) if old != new]:
        notes.append(f"{table.sheet.name}: took the ages {' and '.join(changed)}.")
    if np.isnan(values[[FERTILE_AGES[0] <= group.low < FERTILE_AGES[1] for group in ages]]).any():
        return None
    if np.isnan(values).any():
        notes.append(f"{table.sheet.name}: took a missing rate at the youngest or oldest ages for 0.")
    rates = _for_one_woman(table, np.nan_to_num(values), np.array([group.width for group in ages]), notes)
    return dict(zip(ages, rates.tolist(), strict=True))


def _closed_groups(ages: list[Ages]) -> list[Ages]:
    """The rates of `under 20` and `40 and over` are out of the women of a group as wide as the one beside it."""
    if len(ages) < 3:
        return ages
    first, *middle, last = ages
    if first.low == 0:
        first = Ages(min(middle[0].low - middle[0].width, FERTILE_AGES[0]), first.high)
    return [first, *middle, last if last.high else Ages(last.low, last.low + middle[-1].width - 1)]


def _for_one_woman(table: ByAge, values: Array, widths: Array, notes: list[str]) -> Array:
    """Counts of births, or their shares by age, would pass for rates but for these checks."""
    name, (least, most) = table.sheet.name, TOTAL_FERTILITY
    if "per" in table.given:
        return values / int(table.given["per"])
    unit = 1 if values.max() <= 1 else table.unit("rate")
    if not unit:
        notes.append(f"{name}: took the rates to be for {_USUAL_UNIT:,} women.")
    rates = values / (unit or _USUAL_UNIT)
    if np.isclose(values.sum(), (100, 1) if widths.max() > 1 else 100, rtol=0.003).any():
        cause = f"the numbers{table.when} sum to {values.sum():.4g}, as shares of all births do."
    elif not least <= rates @ widths <= most:
        cause = f"as read, total fertility{table.when} is {rates @ widths:.2f}."
    else:
        return rates
    advice = "If they are yearly rates, say out of how many women, with --columns per=1 or per=1000"
    raise refusal(name, None, f"{cause} {advice}")
