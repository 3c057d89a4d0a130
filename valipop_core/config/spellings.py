"""The ways in which people write a config's dates, numbers and keywords."""

import re
from datetime import date
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from valipop_core.errors import quoted
from valipop_core.reading.numerals import parse_number
from valipop_core.reading.sheets import keyword

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MIDNIGHT = re.compile(r"[T\s]00?:00(:00(\.0+)?)?(Z|\+00:00)?$")
_DATE_FORM = "write a date as YYYY-MM-DD, such as 1855-01-01"


def respelled(value: Any, kind: Any) -> Any:
    """A key's value in the form that pydantic reads as `kind`. What cannot be mended is left for it to refuse."""
    kinds = get_args(kind) or (kind,)
    if kind is date:
        return value if isinstance(value, date) else _date(str(value))
    if isinstance(value, bool) and {int, float} & set(kinds):
        raise ValueError("it should be a number")
    if not isinstance(value, str):
        return value
    if NoneType in kinds and str not in kinds and value.strip().lower() in ("", "none", "null"):
        return None
    if get_origin(kind) is Literal:
        return next((word for word in kinds if keyword(word) == keyword(value)), value)
    if kind is bool:
        return value.strip()
    return _number(value.strip(), int in kinds) if {int, float} & set(kinds) else value


def _number(text: str, whole: bool) -> Any:
    if re.fullmatch(r"[-+]?[0-9_]+", text):
        return text  # A float would round a long seed.
    if whole and re.fullmatch(r"[1-9][0-9]{0,2}\.000", text):
        raise ValueError(f"it could be {text[:-4]} or {text.replace('.', '')}; write it with digits alone")
    try:
        return parse_number(text, whole)
    except ValueError as error:
        cause = str(error).removeprefix(quoted(text)).replace(" ", "it ", 1) if text else "it needs a value"
        raise ValueError(re.sub(r"one such as .*", "a whole one, such as 1000", cause) if whole else cause) from None


def _date(text: str) -> date:
    """A bare year is refused, since pydantic would read it as seconds since 1970 and tE could mean either end of it."""
    text = _MIDNIGHT.sub("", text.strip()).lower()
    if re.fullmatch("[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.split(r"[\s,./\u2010-\u2015\u2212-]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b( of\b)?", "", text))
    months = [n for part in parts for n, name in enumerate(_MONTHS, 1) if len(part) > 2 and name.startswith(part)]
    numbers = [part for part in parts if re.fullmatch("[0-9]{1,4}", part)]
    years = [part for part in numbers if len(part) > 2]
    if not (len(parts) == len(numbers) + len(months) == 3 and len(years) == 1 and years[0] in (parts[0], parts[2])):
        raise ValueError(_DATE_FORM)
    first, second = months + [int(part) for part in numbers if len(part) <= 2]
    if months or years[0] == parts[0] or second > 12:
        month, day = first, second
    elif first > 12 or first == second or "." in text:
        day, month = first, second
    else:
        raise ValueError(f"the day and the month could be either way round; {_DATE_FORM}")
    try:
        return date(int(years[0]), month, day)
    except ValueError:
        raise ValueError(f"there is no such day; {_DATE_FORM}") from None
