"""Dates with a wrong part. A wrong date is still one that the calendar has."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array

_DAYS_IN_MONTH = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# Mostly the next or the last, and otherwise a misread figure or a month that looks alike, as June and January do.
_DAYS_OFF = np.array([-1, 1, -1, 1, -2, 2, -3, 3, -6, 6, -10, 10])
_MONTHS_OFF = np.array([-1, 1, -1, 1, -1, 1, -2, 2, -5, 5])
_YEARS_OFF = np.array([-1, 1, -1, 1, -1, 1, -2, 2, -10, 10])

UNKNOWN = 0
"""A part of a date that is blank."""


class DayAndMonth(NamedTuple):
    day: Array
    month: Array


def wrong_day(date: DayAndMonth, luck: Array) -> DayAndMonth:
    return date._replace(day=(date.day - 1 + _one_of(_DAYS_OFF, luck)) % _DAYS_IN_MONTH[date.month] + 1)


def wrong_month(date: DayAndMonth, luck: Array) -> DayAndMonth:
    """If the wrong month is too short for the day, the date stays as it is."""
    month = (date.month - 1 + _one_of(_MONTHS_OFF, luck)) % 12 + 1
    return date._replace(month=np.where(date.day <= _DAYS_IN_MONTH[month], month, date.month))


def swapped(date: DayAndMonth, luck: Array) -> DayAndMonth:
    """Only the first twelve days of a month can be taken for a month."""
    can = date.day <= 12
    return DayAndMonth(np.where(can, date.month, date.day), np.where(can, date.day, date.month))


def wrong_year(years: Array, luck: Array) -> Array:
    return np.asarray(years + _one_of(_YEARS_OFF, luck))


def _blank(date: DayAndMonth, luck: Array) -> DayAndMonth:
    return DayAndMonth(np.full_like(date.day, UNKNOWN), np.full_like(date.month, UNKNOWN))


def _one_of(choices: Array, luck: Array) -> Array:
    return np.asarray(choices[(luck * len(choices)).astype(int)])


ERRORS_OF_DAY_AND_MONTH: dict[str, Callable[[DayAndMonth, Array], DayAndMonth]] = {
    "wrong_day": wrong_day,
    "wrong_month": wrong_month,
    "swapped": swapped,
    "blank": _blank,
}
