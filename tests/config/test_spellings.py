import re
from datetime import date

import pytest

from valipop_core.config.reading import settings_from
from valipop_core.config.spellings import respelled
from valipop_core.errors import InputError

REQUIRED = "var_data_files: in\ntS: 1600-01-01\nt0: 1800-01-01\ntE: 1900-01-01\nt0_pop_size: 50\n"


@pytest.mark.parametrize(
    "text",
    [
        *("1855-03-31", "1855/3/31", "1855.03.31", "18550331", "1855-03-31 00:00:00", "1855-03-31T00:00:00Z"),
        *("31/03/1855", "3/31/1855", "31.3.1855", "31-Mar-1855", "31st of March 1855", "March 31, 1855", "1855 Mar 31"),
    ],
)
def test_spellings_of_a_date(text):
    assert respelled(text, date) == date(1855, 3, 31)


def test_dots_put_the_day_first():
    assert respelled("01.07.1855", date) == date(1855, 7, 1)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("tE=01/07/1900", "the day and the month could be either way round"),
        ("tE=1/1/00", "write a date as YYYY-MM-DD"),
        ("tE=1900-02-29", "there is no such day"),
        ("tE=1900-01-01 12:00", "write a date as YYYY-MM-DD"),
        ("tE=9000-01-01", "less than or equal to 8000-01-01"),
        ("t0_pop_size=20.000", "it could be 20 or 20000"),
        ("t0_pop_size=2.5", "it should be a valid integer"),
        ("t0_pop_size=abc", "it is not a number. Write a whole one, such as 1000."),
        ("set_up_br=abc", "it is not a number. Write one such as 0.25."),
        ("t0_pop_size=", "it needs a value"),
        ("t0_pop_size=1e12", "less than or equal to 100000000"),
        ("recovery_factor=1,500", "it could be 1.5 or 1500"),
        ("set_up_br=13.3", "less than 1"),
        ("deterministic=perhaps", "it should be a valid boolean"),
        ("run_name=..", "this names one folder"),
        ("run_name=/tmp", "this names one folder"),
        ("run_purpose={group}", "this names one folder"),
        ("run_name=" + "é" * 128, "at most 255 bytes"),
    ],
)
def test_a_bad_value_names_its_key(read, override, message):
    with pytest.raises(InputError, match=f"^command line: {override.split('=')[0]} is .*{re.escape(message)}"):
        read(REQUIRED, override)


def test_set_up_rates_that_would_need_a_vast_number_of_founders(read):
    with pytest.raises(InputError, match=r"line 6: set_up_dr \(0.122\) is so far above set_up_br"):
        read(REQUIRED + "set_up_dr: 0.122")


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("SEED: 12345678901234567891", "seed", 12345678901234567891),
        ("seed:\t20,000", "seed", 20_000),
        ("seed: 20\u202f000", "seed", 20_000),
        ("seed: 2e4", "seed", 20_000),
        ("Fidelity-Tolerance: 2 %", "fidelity_tolerance", 0.02),
        ("validation_years: 1850\u20131880", "validation_years", (1850, 1880)),
        ("untracking_age: None", "untracking_age", None),
        ("record_scope: Target population", "record_scope", "target_population"),
        ("run_name: \u201cNone\u201d", "run_name", "None"),
        ('run_name: "a #1"  # note', "run_name", "a #1"),
        ("Sweep:\n\tSeed: [1, 2]", "sweep", {"seed": [1, 2]}),
    ],
)
def test_spellings_of_keys_and_values(read, line, key, value):
    assert getattr(read(REQUIRED + line), key) == value


def test_every_fault_is_listed_at_once(read):
    with pytest.raises(InputError) as caught:
        read(REQUIRED + "T0: 1801-01-01\nseed: [1]\nsed: 1\noutput_graph_format: {a: 1}\n")
    assert [fault.line for fault in caught.value.faults] == [6, 7, 8, 9]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("My run\n" + REQUIRED, "line 1: 'My run' is not of the form key: value. A title or comment starts with #."),
        (REQUIRED + 'run_name: "C:\\Users"', "Write a path with / in place of \\."),
        (REQUIRED + "run_name: a\x1bb", "line 6: 'run_name: a\\x1bb' has a control character"),
        (REQUIRED + 'run_name: "\\Uffffffff"', "this is not valid YAML"),
        (REQUIRED + "seed: &a [*a]", "line 6: seed is [[{}]]"),
    ],
)
def test_faults_in_yaml(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_a_truth_value_from_snakemake_is_no_number():
    with pytest.raises(InputError, match="t0_pop_size is True, but it should be a number"):
        settings_from(dict(line.split(": ") for line in REQUIRED.splitlines()) | {"t0_pop_size": True})


def test_two_columns_may_have_a_header_an_empty_value_and_a_sweep(read):
    settings = read("key,value\n" + REQUIRED.replace(": ", ",") + 'untracking_age,\nsweep.seed,"1, 2"\n')
    assert (settings.t0_pop_size, settings.untracking_age, settings.sweep) == (50, None, {"seed": [1, 2]})


@pytest.mark.parametrize(
    ("row", "message"),
    [("run_nam,a", "unknown key 'run_nam'"), ("set_up_br,", "set_up_br is ''"), ("seed,1,5", "seed has 2 cells")],
)
def test_a_bad_row_of_two_columns_names_its_key(read, row, message):
    with pytest.raises(InputError, match=f"line 6: {message}"):
        read(REQUIRED.replace(": ", ",") + row)
