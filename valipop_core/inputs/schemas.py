"""The pandera schemas that a distribution must satisfy, and the words for each way of failing them."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from valipop_core.errors import Fault, first_few, quoted
from valipop_core.inputs.tables import OPEN_END
from valipop_core.reading.numerals import looks_like_date, why_no_number


def _rule(holds: Callable[[Any], Any], name: str) -> pa.Check:
    return pa.Check(holds, name=name, error=name, ignore_na=False)


ROWS = pa.DataFrameSchema(
    {"line": pa.Column(int), "surplus": pa.Column(int, _rule(lambda surplus: surplus == 0, "width"))}
)
"""A row for each line of data; `surplus` is its number of values less the number due."""

RANGES = pa.DataFrameSchema(
    {
        "line": pa.Column(int),
        "low": pa.Column(float, _rule(lambda low: low.notna(), "range"), nullable=True),
        "span": pa.Column(float, _rule(lambda span: ~(span < 0), "backwards"), nullable=True),
        "gap": pa.Column(
            float, [_rule(lambda gap: ~(gap > 0), "gap"), _rule(lambda gap: ~(gap < 0), "overlap")], nullable=True
        ),
    }
)
"""A row for each range, in rising order; `gap` counts the values between it and the one before."""

YEARS = pa.DataFrameSchema(
    {"line": pa.Column(int), "low": pa.Column(float, _rule(lambda year: year.notna(), "year"), nullable=True)}
)

VALUES = pa.DataFrameSchema(
    {
        "line": pa.Column(int),
        "value": pa.Column(float, _rule(lambda value: value.notna(), "number"), nullable=True),
        "bounded": pa.Column(float, _rule(lambda value: value.isna() | value.between(0, 1), "bounds"), nullable=True),
    }
)
"""A row for each cell of data; `bounded` is its value, but at most 1 where shares are given as counts."""


def _wrong_width(row: Any) -> str:
    values = f"{row.width} value{'' if row.width == 1 else 's'}"
    if row.surplus < 0 and row.cut:
        advice = "The file stops within this line, so it seems cut off."
    elif row.surplus > 0 and row.split:
        advice = "Commas separate these cells, so a decimal comma needs quotes around its number."
    elif row.surplus > 0 and row.lifetable:
        advice = "Of a life table's columns, keep only the age and qx, the probability of dying."
    else:
        advice = "Give one for each column, with the same separator as in the other rows."
    return f"row {quoted(row.text)} has {values}, but needs {row.width - row.surplus}. {advice}"


def _no_range(row: Any) -> str:
    cause = f"{quoted(row.text)} is not a range of {row.what}, such as 7, 5-9 or 85+."
    # Shown as a number, a date of this century counts some 40,000 days.
    if looks_like_date(row.text) or re.fullmatch("[34][0-9]{4}", row.text):
        return f"{cause} A spreadsheet turned it into a date: format the cells as text, and type the range again."
    return cause


def _out_of_bounds(row: Any) -> str:
    if row.season:
        return f"{row.text[:30]} is negative. Give the events a day against the average, such as 0.8 or 1.2."
    advice = "Give a proportion: divide a rate per thousand by 1000, and a percentage by 100 unless it ends in %."
    if row.shares:
        advice = "Give all the values as proportions, as whole counts, or as percentages that end in % or sum to 100."
    return f"{row.text[:30]} is not between 0 and 1. {advice if row.value > 0 else 'Give a proportion.'}"


def _gap(row: Any) -> str:
    first, last = int(row.low - row.gap), int(row.low) - 1
    missing = str(first) if first == last else f"{first}-{last}"
    return f"{row.what} {row.previous} are followed by {row.text}, so {missing} has no rate. Add it, or widen a range."


def _overlap(row: Any) -> str:
    hint = " Only the last range may be open." if row.low - row.gap > OPEN_END else " A range includes both its ends."
    return f"{row.what} {row.text} overlap {row.previous}.{hint}"


_CAUSES: dict[str, Callable[[Any], str]] = {
    "width": _wrong_width,
    "range": _no_range,
    "backwards": lambda row: f"{row.what} {row.text} run backwards. Put the lower end first.",
    "gap": _gap,
    "overlap": _overlap,
    "year": lambda row: f"{quoted(row.text)} is not a year, such as 1900.",
    "number": lambda row: why_no_number(row.text),
    "bounds": _out_of_bounds,
}


def faults_against(schema: pa.DataFrameSchema, frame: pd.DataFrame, file: str) -> list[Fault]:
    """A fault in words for each row of the frame that the schema refuses."""
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        faults = []
        for check, cases in errors.failure_cases.groupby("check")["index"]:
            rows = (frame.loc[index] for index in cases.sort_values())
            faults += first_few((Fault(file, int(row["line"]), _CAUSES[str(check)](row)) for row in rows), len(cases))
        return faults
    return []
