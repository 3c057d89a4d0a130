"""The key `census_dates`."""

import re
from datetime import date
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from valipop_core.config.spellings import respelled


def _listed(value: Any) -> Any:
    """One date, a list of them, or text that lists them."""
    if isinstance(value, str):
        parts = re.split(r"[,;\[\]'\"]|\s(?=\d{4}-)", value)
        value = [] if value.strip().lower() == "none" else [part.strip() for part in parts if part.strip()]
    days = value if isinstance(value, list | tuple) else [] if value is None else [value]
    return [respelled(day, date) for day in days]


def _one_a_year(days: list[date]) -> list[date]:
    days = sorted(days)
    for day, later in pairwise(days):
        if day.year == later.year:
            raise ValueError(f"{day} and {later} are in one year, and a census is named after its year. Keep one")
    return days


CensusDates = Annotated[list[date], BeforeValidator(_listed), AfterValidator(_one_a_year)]


def censuses_taken(days: list[date], t0: date, end: date) -> list[date]:
    return [day for day in days if t0 <= day < end]


def skipped_censuses(days: list[date], t0: date, end: date) -> list[str]:
    """A warning for each. They are no error, so that a config still runs when a command gives it other years."""
    skipped = (day for day in days if day not in censuses_taken(days, t0, end))
    return [f"census_dates has {day}, which is not between t0 and tE, so that census is skipped." for day in skipped]
