from datetime import date

import pytest

from tests.support.runs import settings_for
from valipop_core.config.censuses import censuses_taken
from valipop_core.errors import ValipopError

BOTH = [date(1871, 4, 2), date(1881, 4, 3)]


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("[1881-04-03, 1871-04-02]", BOTH),
        ("1871-04-02; 1881-04-03", BOTH),
        ("1871-04-02 1881-04-03", BOTH),
        ("'1881-04-03'", BOTH[1:]),
        ("none", []),
        ("[]", []),
    ],
)
def test_spellings(text, dates):
    assert settings_for(census_dates=text).census_dates == dates


@pytest.mark.parametrize("text", ["1881-04-03, 1881-12-01", "1881-04-03, 1881-04-03"])
def test_two_in_a_year_are_refused_with_the_key(text):
    with pytest.raises(ValipopError, match=r"census_dates.*in one year"):
        settings_for(census_dates=text)


@pytest.mark.parametrize("text", ["1881", "1871-04-02, 1881", "1881-02-30", "soon, 1881-04-03"])
def test_what_is_no_date_is_refused_with_the_key(text):
    with pytest.raises(ValipopError, match="census_dates"):
        settings_for(census_dates=text)


def test_a_date_outside_the_run_is_skipped_with_a_warning():
    settings = settings_for(census_dates="1859-12-31, 1860-01-01, 1979-12-31, 1980-01-01")
    assert [night.year for night in censuses_taken(settings.census_dates, settings.t0, settings.tE)] == [1860, 1979]
    skipped = [warning for warning in settings.warnings() if "census_dates" in warning]
    assert len(skipped) == 2 and "1859-12-31" in skipped[0] and "1980-01-01" in skipped[1]
