"""The ways in which people write a date."""

import re
from datetime import date

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MIDNIGHT = re.compile(r"[T\s]00?:00(:00(\.0+)?)?(Z|\+00:00)?$")
_DATE_FORM = "write a date as YYYY-MM-DD, such as 1855-01-01"


def parse_date(text: str) -> date:
    """A bare year is refused, since it could mean either end of the year."""
    text = _MIDNIGHT.sub("", text.strip()).lower()
    if re.fullmatch("[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.split(r"[\s,./\u2010-\u2015\u2212-]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b( of\b)?", "", text))
    months = [n for part in parts for n, name in enumerate(MONTHS, 1) if len(part) > 2 and name.startswith(part)]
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
