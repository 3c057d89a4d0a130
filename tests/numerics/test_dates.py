from datetime import date

import numpy as np

from valipop_core.numerics.dates import age_on, birthday, calendar_date, calendar_parts, day_number, spans, year_of


def test_day_numbers_agree_with_the_calendar_over_a_whole_cycle_of_leap_years():
    days = np.arange(day_number(date(1599, 1, 1)), day_number(date(2001, 1, 1)), dtype=np.int32)
    expected = np.array([calendar_date(day).timetuple()[:3] for day in days]).T
    assert np.array_equal(calendar_parts(days), expected)
    assert np.array_equal(year_of(days), expected[0])


def test_age_is_completed_years():
    rng = np.random.default_rng(1)
    births = rng.integers(-120_000, 10_000, 20_000)
    days = births + rng.integers(0, 110, len(births)) * 1461 // 4 + rng.integers(0, 3, len(births))
    pairs = zip(map(calendar_date, births), map(calendar_date, days), strict=True)
    assert age_on(births, days).tolist() == [d.year - b.year - ((d.month, d.day) < (b.month, b.day)) for b, d in pairs]


def test_a_leap_day_birthday_falls_on_the_first_of_march_in_common_years():
    born = day_number(date(1896, 2, 29))
    birthdays = [calendar_date(birthday(born, age)) for age in (1, 4, 8)]
    assert birthdays == [date(1897, 3, 1), date(1900, 3, 1), date(1904, 2, 29)]


def test_spans_do_not_drift_after_a_short_month():
    ends = [end for _, end in spans(date(1901, 1, 31), date(1901, 3, 31), 1)]
    assert ends == [date(1901, 2, 28), date(1901, 3, 31)]
