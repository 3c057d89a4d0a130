"""The ways in which people write a config's dates, numbers and keywords."""

import re
from datetime import date
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from valipop_core.errors import quoted
from valipop_core.reading.dates import parse_date
from valipop_core.reading.numerals import parse_number
from valipop_core.reading.sheets import keyword


def respelled(value: Any, kind: Any) -> Any:
    """A key's value in the form that pydantic reads as `kind`. What cannot be mended is left for it to refuse."""
    kinds = get_args(kind) or (kind,)
    if kind is date:
        return value if isinstance(value, date) else parse_date(str(value))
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
