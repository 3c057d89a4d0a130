"""Dates as day numbers from 1970-01-01, because runs start before pandas' nanosecond dates do.

The functions on day numbers have no branches, so one text serves for numbers, arrays and Numba kernels.
They count years from 1 March: the leap day then comes last, and whoever is born on it has their
birthday on 1 March in common years.
"""

from datetime import date, timedelta
from typing import Any

import numpy as np
from dateutil.relativedelta import relativedelta

from valipop_core.numerics.arrays import Array

DAYS_PER_YEAR = 365.2425
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
DAYS_IN_MONTHS = np.array([31, DAYS_PER_YEAR - 337, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MAX_AGE = 150
"""Tables by age end here. Anyone older counts as this age."""

_EPOCH = date(1970, 1, 1)
_MARCH_OF_YEAR_0 = -719468


def day_number(day: date) -> int:
    """Days since 1 January 1970, negative before it."""
    return (day - _EPOCH).days


def calendar_date(day: int) -> date:
    return _EPOCH + timedelta(days=int(day))


def new_year(year: int) -> int:
    """The day number of 1 January."""
    return day_number(date(year, 1, 1))


def spans(start: date, end: date, months: int) -> list[tuple[date, date]]:
    """Consecutive spans of whole months from `start`, as many as it takes to reach `end`."""
    edges = [start]
    while edges[-1] < end:
        edges.append(start + relativedelta(months=months * len(edges)))
    return [(edges[i], edges[i + 1]) for i in range(len(edges) - 1)]


def calendar_parts(days: Array) -> tuple[Array, Array, Array]:
    """The year, the month from 1 and the day of the month from 1."""
    year = march_year(days)
    day = days - first_of_march(year)
    month = (5 * day + 2) // 153  # From March on, every five months have 153 days.
    next_year = month // 10
    return year + next_year, month + 3 - 12 * next_year, day - (153 * month + 2) // 5 + 1


def weekday_of(days: Array) -> Array:
    """From 1 for Monday."""
    return (days + _EPOCH.weekday()) % 7 + 1


def month_edges(first: int, end: int) -> Array:
    """`first`, each first of a month that comes between, and `end`."""
    since, until = np.array([first, end - 1], "M8[D]").astype("M8[M]")
    return np.concatenate([[first], np.arange(since + 1, until + 1).astype("M8[D]").astype(np.int64), [end]])


def first_of_march(year: Any) -> Any:
    return 365 * year + year // 4 - year // 100 + year // 400 + _MARCH_OF_YEAR_0


def march_year(day: Any) -> Any:
    """The year of the latest 1 March on or before `day`."""
    at_most = ((day - _MARCH_OF_YEAR_0) * 400 + 799) // 146097
    return at_most - (first_of_march(at_most) > day)


def year_of(day: Any) -> Any:
    year = march_year(day)
    return year + (day - first_of_march(year) >= 306)


def birthday(birth: Any, age: Any) -> Any:
    """The day on which someone born on `birth` reaches `age`."""
    year = march_year(birth)
    return first_of_march(year + age) + birth - first_of_march(year)


def age_on(birth: Any, day: Any) -> Any:
    """Completed years."""
    born, now = march_year(birth), march_year(day)
    return now - born - (day - first_of_march(now) < birth - first_of_march(born))
