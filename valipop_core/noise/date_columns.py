"""Dates take their errors alike, whether a format has them in one column or in three.

A draw follows from the record and the value, so a record that gives one date twice has it wrong in both places.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.noise.carelessness import Care
from valipop_core.noise.dates import ERRORS_OF_DAY_AND_MONTH, UNKNOWN, DayAndMonth, wrong_year
from valipop_core.noise.draws import spare_luck
from valipop_core.noise.profile import Rates
from valipop_core.noise.slips import Copy, slips_where
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import calendar_parts
from valipop_core.numerics.randomness import mix, stream
from valipop_core.records.formats.record_format import Column
from valipop_core.records.kinds import Kind
from valipop_core.records.values import MONTHS, When, words

DATE_KINDS = (Kind.DATE, Kind.DAY, Kind.MONTH, Kind.YEAR)


def misdated_columns(
    columns: Sequence[Column[Any]], cells: Sequence[pa.Array], keys: Array, care: Care, rates_of: Callable[..., Rates]
) -> dict[int, Copy]:
    """Each column of a date or of part of one, by its place. A day's month is the column beside it, and a
    rate for either of the two holds for both."""
    places = {kind: [i for i, column in enumerate(columns) if column.kind == kind] for kind in DATE_KINDS}
    pairs = dict(zip(places[Kind.DAY], places[Kind.MONTH], strict=True))
    dates = {day: DayAndMonth(_numbers(cells[day]), _month_numbers(cells[month])) for day, month in pairs.items()}
    years = {place: _numbers(cells[place]) for place in places[Kind.YEAR]}
    for place in places[Kind.DATE]:
        years[place], dates[place] = _parts(cells[place])
    # Another year might have no 29 February.
    leaps = np.any([(date.day == 29) & (date.month == 2) for date in dates.values()], axis=0)

    copies = {}
    for place in places[Kind.YEAR]:
        year, errors = _years(years[place], keys, care, rates_of(columns[place].heading), leaps)
        copies[place] = Copy(_known(year), [slips_where("date", errors, year != years[place])])
    for day, month in pairs.items():
        clean = dates[day]
        date, errors = _days_and_months(clean, keys, care, rates_of(columns[day].heading, columns[month].heading))
        copies[day] = Copy(_known(date.day), [slips_where("date", errors, date.day != clean.day)])
        names = words(MONTHS, date.month - 1, date.month == UNKNOWN)
        copies[month] = Copy(names, [slips_where("date", errors, date.month != clean.month)])
    for place in places[Kind.DATE]:
        rates = rates_of(columns[place].heading)
        year, of_year = _years(years[place], keys, care, rates, leaps)
        date, errors = _days_and_months(dates[place], keys, care, rates)
        slips = [
            slips_where("date", errors, np.any(np.not_equal(date, dates[place]), axis=0)),
            slips_where("date", of_year, (year != years[place]) & (date.day != UNKNOWN)),
        ]
        copies[place] = Copy(_written_like(cells[place], year, date), slips)
    return copies


def _days_and_months(clean: DayAndMonth, keys: Array, care: Care, rates: Rates) -> tuple[DayAndMonth, Array]:
    draws = mix(mix(keys, stream(0, "day and month")), (32 * clean.month + clean.day).astype(np.uint64))
    errors = care.errors(draws, rates)
    day, month = clean.day.copy(), clean.month.copy()
    for name, error in ERRORS_OF_DAY_AND_MONTH.items():
        rows = np.flatnonzero((errors == list(rates).index(name)) & (clean.day != UNKNOWN))
        day[rows], month[rows] = error(DayAndMonth(day[rows], month[rows]), spare_luck(draws[rows]))
    return DayAndMonth(day, month), errors


def _years(clean: Array, keys: Array, care: Care, rates: Rates, spared: Array) -> tuple[Array, Array]:
    draws = mix(mix(keys, stream(0, "year")), clean.astype(np.uint64))
    errors, years = care.errors(draws, rates), clean.copy()
    rows = np.flatnonzero((errors == list(rates).index("wrong_year")) & (clean != UNKNOWN) & ~spared)
    years[rows] = wrong_year(clean[rows], spare_luck(draws[rows]))
    return years, errors


def _numbers(cells: pa.Array) -> Array:
    return np.asarray(cells.cast(pa.int64()).fill_null(UNKNOWN).to_numpy())


def _month_numbers(names: pa.Array) -> Array:
    return _numbers(pc.add(pc.index_in(names, pa.array(MONTHS)), 1))


def _known(numbers: Array) -> pa.Array:
    return pa.array(numbers, mask=numbers == UNKNOWN)


def _is_dotted(dates: pa.Array) -> bool:
    return bool(pc.any(pc.match_substring(dates, ".")).as_py())


def _parts(dates: pa.Array) -> tuple[Array, DayAndMonth]:
    """Of true dates, of 1.JANUARY.1880 or of 01011880: the three ways in which the formats write them."""
    if pa.types.is_date(dates.type):
        known = dates.is_valid().to_numpy(zero_copy_only=False)
        year, month, day = (part * known for part in calendar_parts(_numbers(dates.cast(pa.int32()))))
    elif _is_dotted(dates):
        days, months, years = (pc.list_element(pc.split_pattern(dates, "."), part) for part in range(3))
        year, month, day = _numbers(years), _month_numbers(months), _numbers(days)
    else:
        figures = _numbers(dates)
        year, month, day = figures % 10**4, figures // 10**4 % 100, figures // 10**6
    return year, DayAndMonth(day, month)


def _written_like(clean: pa.Array, year: Array, date: DayAndMonth) -> pa.Array:
    months = (12 * (year - 1970) + date.month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(int) + date.day - 1
    when = When(np.where(date.day == UNKNOWN, NEVER, days))
    return when.iso if pa.types.is_date(clean.type) else when.dotted if _is_dotted(clean) else when.in_figures()
