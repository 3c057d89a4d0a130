"""Numbers and ranges as people and spreadsheets write them."""

import math
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from valipop_core.errors import quoted
from valipop_core.numerics.arrays import Array

# Not NFKC, which would also turn a footnote's superscript into a digit.
_TO_ASCII = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f", " ")
    | {"\u2019": "'"}
)
_PLAIN = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_PARTS = re.compile(r"([-+]?)([0-9.,]++(?:[ '][0-9][0-9.,]*+)*+)(?:[eE]([-+]?[0-9]{1,4}))? ?([%\u2030]?)")
_DECIMAL = re.compile(r"([0-9]*+)(?:([.,])([0-9]*+))?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*+)(?:(?!\2)([.,])([0-9]*+))?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""One thousand and something, or one and a bit."""
_POWERS = {"": 0, "%": -2, "\u2030": -3}

_RANGE = re.compile(
    r"(?i)([0-9]{1,4})(?:[.,]0+)?(?:\s*(?:-|to)\s*([0-9]{1,4})|\s*(\+|plus|(?:and|or|&) (?:over|older|more|above)))?"
)
_BELOW = re.compile(r"(?i)(?:<|under|below|less than)\s*([1-9][0-9]{0,2})")
_FROM = re.compile(r"(?:>=|\u2265)\s*([0-9]{1,3})")
_MONTH = r"(?!to\b)[^\W\d_]{3,9}\.?"
_DATE = re.compile(
    rf"[0-9]{{1,2}}[-./ ]+{_MONTH}(?:[-./ ]+[0-9]{{2,4}})?|{_MONTH}[-./][0-9]{{1,4}}"
    r"|[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}(?:[ T][0-9:]+)?|[0-9]{1,2}/[0-9]{1,2}|[0-9]+\u6708[0-9]+\u65e5"
)
_MONTHS = re.compile(
    r"(?i)j[aäu][nl]|f[eé][bv]|m[aäe]?[ry]|mai|a[pvb]r|a[ug]|ao|se[pt]|o[ckut]t|nov|d[eéi][cz]|ene|\d[-./\u6708]\d"
)


class _Numeral(NamedTuple):
    value: float
    """With a lone mark read as the decimal mark."""
    decimal: str | None = None
    grouping: str | None = None
    doubtful: str | None = None
    """The mark that could be either."""
    grouped_value: float = math.nan


def read_numbers(texts: Sequence[str], whole: bool = False, commas_likely: bool = False, small: bool = False) -> Array:
    """The numbers of one column or table, with NaN for any other text; `why_no_number` explains those.

    Whether 1,234 has a decimal comma is decided by the other texts, and it is NaN if they do not show.
    `whole` says that the numbers are counts, and `small` that none reaches 1000.
    `commas_likely` casts the same doubt on 1.234.
    """
    numerals = {text: _numeral(text) for text in set(texts)}
    found = [numeral for numeral in numerals.values() if numeral]
    decimals, groupings = {numeral.decimal for numeral in found}, {numeral.grouping for numeral in found}
    # Beside a plain 87, 1.234 is as likely to be a thousand and more. So is 12.345 beside 7, but not a factor of 1.125.
    least = 1 if any(numeral.doubtful and numeral.value >= 10 for numeral in found) else 10
    has_counts = any(len(text) <= 3 and text.isdecimal() and int(text) >= least for text in numerals)
    if not (commas_likely or whole or has_counts or "," in decimals or "." in groupings):
        decimals.add(".")
    if small:
        decimals, groupings = {".", ","}, set()
    if whole and not decimals & {".", ","}:
        groupings |= {".", ","}
    values = {text: _value(numeral, decimals, groupings) for text, numeral in numerals.items()}
    return np.fromiter(map(values.__getitem__, texts), float, len(texts))


def read_counts(texts: Sequence[str], separator: str) -> Array:
    """Numbers of people, which need not be whole. Where commas separate the cells, one in 13,200 marks thousands."""
    evidence = ["1,000,000"] if separator == "," else []
    return read_numbers([*texts, *evidence], commas_likely=separator == ";")[: len(texts)]


def parse_number(text: str, whole: bool = False) -> float:
    """A number that stands alone. The ValueError for any other text says why."""
    value = float(read_numbers([text], whole)[0])
    if math.isnan(value):
        raise ValueError(why_no_number(text))
    return value


def why_no_number(text: str) -> str:
    """The cause to give for a cell that is not a number."""
    numeral = _numeral(text)
    if not text.strip():
        return "a value is missing. Write 0 if there are none."
    if numeral and numeral.doubtful:
        return (
            f"{quoted(text)} could be {numeral.value:g} or {numeral.grouped_value:g}. "
            "Write it without a thousands separator, or with a fourth decimal."
        )
    if text.startswith(("#", "=")):
        return f"{quoted(text)} is a spreadsheet's formula or error, not a number. Mend the cell and save its value."
    if looks_like_date(text):
        return f"{quoted(text)} is not a number; a spreadsheet may have turned one into a date. Type it again."
    return f"{quoted(text)} is not a number. Write one such as 0.25."


def parse_range(text: str, unit: str = "year") -> tuple[int, int | None] | None:
    """The inclusive bounds of 7, 5-9, <1 or 85+, where None is an open end. None for any other text.

    A number may be followed by its unit, as in `1-4 years`, but by no other.
    """
    text = re.sub(rf"(?i)(?<=[0-9+]) ?{unit}s?\b", "", text.translate(_TO_ASCII).strip().removeprefix("'"))
    if below := _BELOW.fullmatch(text):
        return 0, int(below[1]) - 1
    if start := _FROM.fullmatch(text):
        return int(start[1]), None
    match = _RANGE.fullmatch(text)
    if not match:
        return None
    return int(match[1]), None if match[3] else int(match[2] or match[1])


def parse_year(text: str) -> int | None:
    bounds = parse_range(text)
    return bounds[0] if bounds and bounds[0] == bounds[1] else None


def looks_like_date(text: str) -> bool:
    """As 05-Sep and 10/14/2024 do, which are what spreadsheets make of 5-9 and 10-14."""
    return len(text) < 30 and bool(_DATE.fullmatch(text) and _MONTHS.search(text))


def _value(numeral: _Numeral | None, decimals: Collection[str | None], groupings: Collection[str | None]) -> float:
    if numeral is None:
        return math.nan
    if numeral.doubtful is None:
        return numeral.value
    if numeral.doubtful in groupings and numeral.doubtful not in decimals:
        return numeral.grouped_value
    if numeral.doubtful in decimals and numeral.doubtful not in groupings:
        return numeral.value
    return math.nan


def _numeral(text: str) -> _Numeral | None:
    if _PLAIN.fullmatch(text) and text[-4:-3] != ".":
        numeral: _Numeral | None = _Numeral(float(text), "." if "." in text else None)
    else:
        numeral = _written_numeral(text.translate(_TO_ASCII).strip())
    return numeral if numeral and math.isfinite(numeral.value) else None


def _written_numeral(text: str) -> _Numeral | None:
    parts = _PARTS.fullmatch(text)
    if not parts or not parts[2].strip(".,"):
        return None
    sign, digits, exponent, unit = parts.groups()

    def number(units: str, fraction: str | None) -> float:
        # The text is shifted rather than the number divided, so that 7% is exactly what 0.07 is.
        return float(f"{sign}0{re.sub('[^0-9]', '', units)}.{fraction or 0}e{int(exponent or 0) + _POWERS[unit]}")

    if simple := _DECIMAL.fullmatch(digits):
        if _EITHER.fullmatch(digits) and not exponent and not unit:
            return _Numeral(number(simple[1], simple[3]), doubtful=simple[2], grouped_value=number(digits, None))
        return _Numeral(number(simple[1], simple[3]), simple[2])
    if grouped := _GROUPED.fullmatch(digits):
        return _Numeral(number(grouped[1], grouped[4]), grouped[3], grouped[2])
    return None
