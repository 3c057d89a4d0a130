"""The pandera schemas that a distribution must satisfy, and the words for each way of failing them."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from valipop_core.foundation.errors import Fault
from valipop_core.inputs.tables import OPEN_END

_FAULTS_SHOWN = 10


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
        "value": pa.Column(
            float,
            [
                _rule(lambda value: value.notna(), "number"),
                _rule(lambda value: value.isna() | value.between(0, 1), "bounds"),
            ],
            nullable=True,
        ),
    }
)
"""A row for each cell of data."""


def _wrong_width(row: Any) -> str:
    values = f"{row.width} value{'' if row.width == 1 else 's'}"
    return f"row {row.text!r} has {values}, but needs {row.width - row.surplus}. Tabs separate the cells."


def _gap(row: Any) -> str:
    first, last = int(row.low - row.gap), int(row.low) - 1
    missing = str(first) if first == last else f"{first}-{last}"
    return f"{row.what} {row.previous} are followed by {row.text}, so {missing} has no rate."


def _overlap(row: Any) -> str:
    hint = " Only the last range may be open." if row.low - row.gap > OPEN_END else ""
    return f"{row.what} {row.text} overlap {row.previous}.{hint}"


_CAUSES: dict[str, Callable[[Any], str]] = {
    "width": _wrong_width,
    "range": lambda row: f"{row.text!r} is not a range of {row.what}, such as 7, 5-9 or 85+.",
    "backwards": lambda row: f"{row.what} {row.text} run backwards.",
    "gap": _gap,
    "overlap": _overlap,
    "year": lambda row: f"{row.text!r} is not a year.",
    "number": lambda row: f"{row.text!r} is not a number." if row.text else "a value is missing.",
    "bounds": lambda row: f"{row.text} is not between 0 and 1. Give a proportion, not a count or percentage.",
}


def faults_against(schema: pa.DataFrameSchema, frame: pd.DataFrame, file: str) -> list[Fault]:
    try:
        schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases.sort_values("index")
        faults = [
            Fault(file, int(frame.loc[index, "line"]), _CAUSES[check](frame.loc[index]))
            for check, index in zip(cases["check"][:_FAULTS_SHOWN], cases["index"], strict=False)
        ]
        if len(cases) > _FAULTS_SHOWN:
            line = int(frame.loc[cases["index"].iloc[_FAULTS_SHOWN], "line"])
            faults.append(Fault(file, line, f"{len(cases) - _FAULTS_SHOWN} more such faults start here."))
        return faults
    return []
