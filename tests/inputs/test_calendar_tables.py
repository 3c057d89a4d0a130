"""The tables of seasons, weekdays and crises, as people write them."""

import numpy as np
import pytest

from tests.support.calendars import REAL_WEEKDAYS, write_crises
from tests.support.commands import valipop
from tests.support.families import day
from valipop_core.geography.parishes import NO_PARISHES
from valipop_core.inputs import properties as props
from valipop_core.inputs.crises import placed
from valipop_core.inputs.parse import parse
from valipop_core.inputs.seasons import weights_of
from valipop_core.reading.dates import WEEKDAYS


@pytest.fixture
def read(tmp_path):
    def read(prop, text):
        (tmp_path / prop.folder).mkdir(parents=True)
        (tmp_path / prop.folder / "all.csv").write_text(text if prop is props.CRISES else f"YEAR\t1860\nDATA\n{text}")
        return parse(tmp_path, [prop])

    return read


def test_weekdays_may_have_names_and_any_scale(read):
    rows = [f"{name[:3].title()}\t{share}%\n" for name, share in zip(WEEKDAYS, REAL_WEEKDAYS, strict=True)]
    parsed = read(props.WEDDING_WEEKDAY, "".join(reversed(rows)))
    assert np.allclose(weights_of(parsed.tables[0]), np.array(REAL_WEEKDAYS) * 0.07) and not parsed.warnings


def test_a_season_is_too_large_long_before_a_table_of_names_is(read):
    (fault,) = read(props.DEATH_SEASON, "1\t1\n" * 250_000).faults
    assert "larger than the limit of 1 MB" in str(fault)


def test_months_that_do_not_average_one_are_rescaled_with_a_warning(read):
    parsed = read(props.DEATH_SEASON, "1-11\t100\nDecember\t300\n")
    assert np.allclose(weights_of(parsed.tables[0])[[0, 11]] * (365.2425 + 62), np.array([1, 3]) * 365.2425)
    assert "average 117; rescaled to 1" in str(parsed.warnings[0])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0-11\t1\n", "line 3: months start at 0-11, but must start at 1."),
        ("1-10\t1\n11\t1\n", "line 4: months end at 11, but must end at 12."),
        ("1-12\t1\n13\t1\n", "line 4: months end at 13, but must end at 12."),
        ("1-5\t1\n7-12\t1\n", "line 4: months 1-5 are followed by 7-12, so 6 has no rate."),
        ("1-11\t1\n12\t-2\n", "line 4: -2 is negative."),
        ("1-12\t0\n", "every value is 0"),
    ],
)
def test_a_faulty_season(read, rows, message):
    (fault,) = read(props.BIRTH_SEASON, rows).faults
    assert message in str(fault)


def test_crises_from_a_spreadsheet(read):
    text = "Bad years\n\nStart;END;Times;Age;Cause of death;Notes\n1.7.1849;30 Sep 1849;2,5;65 and over;=Cholera;x\n"
    parsed = read(props.CRISES, text)
    (crisis,) = placed(parsed.tables, NO_PARISHES)
    assert (crisis.start, crisis.end) == (day("1849-07-01"), day("1849-10-01"))
    assert (crisis.times, crisis.youngest, crisis.male, crisis.cause) == (2.5, 65, None, "=Cholera")
    assert "line 3: these columns are not read: 'Notes'" in str(parsed.warnings[0])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1849-07-01,1849-06-30,3", "the end, 1849-06-30, is before the start, 1849-07-01."),
        *((f"1849-07-01,1849-07-01,{times}", "but it should be a positive number") for times in (0, -1, "", "inf")),
        ("1849,1850,3", "start is '1849', but write a date as YYYY-MM-DD"),
        ("1849-07-01,1/8/1849,3", "could be either way round"),
        ("1849-07-01,1849-07-31,3,44-15", "ages is '44-15', but it should be one range"),
        ("1849-07-01,1849-07-31,3,,boys", "sex is 'boys', but it should be F or M"),
    ],
)
def test_a_faulty_crisis(read, row, message):
    (fault,) = read(props.CRISES, f"start,end,times,ages,sex\n{row}\n").faults
    assert str(fault).startswith("death/crises/all.csv, line 2: ") and message in str(fault)


def test_check_finds_an_unknown_parish(inputs):
    write_crises(inputs, "start,end,times,parishes", '1849-07-01,1849-07-31,3,"Ashburn, Atlantis"')
    done = valipop("check", inputs)
    assert done.returncode == 1 and "line 2: 'Atlantis' is no inhabited parish or county" in done.stdout
