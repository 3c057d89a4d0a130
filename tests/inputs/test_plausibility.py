"""Tables that are well formed but cannot be true, and the ways to say what a table holds."""

import shutil
from argparse import Namespace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.importers.support import edit, run_import, write_death_rates
from tests.inputs.support import with_one_file_each
from tests.support.paths import EXAMPLE, SCOTLAND, SHARED, needs_shared
from valipop_core import simulate
from valipop_core.cli import check
from valipop_core.inputs import properties as props
from valipop_core.inputs.abridged import looks_abridged
from valipop_core.inputs.implications import years_lived
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import rates_between
from valipop_core.inputs.plausibility import implausible
from valipop_core.inputs.tables import OPEN_END, Table
from valipop_core.log import log
from valipop_core.numerics.dates import day_number

STARTS = np.array([0, 1, *range(5, 90, 5)])
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]


def survivors(ages):
    """Siler's curve: a risk that falls in childhood, a constant one, and one that rises with age."""
    return np.exp(-(0.1 * (1 - np.exp(-ages)) + 0.003 * ages + 0.0001 / 0.09 * np.expm1(0.09 * ages)))


NQX = np.append(1 - survivors(STARTS[1:]) / survivors(STARTS[:-1]), 1)
ABRIDGED = "DATA\n" + "".join(f"{ages}\t{q}\n" for ages, q in zip(LABELS, NQX, strict=True))


def put(folder, prop, text):
    shutil.rmtree(folder / prop.folder, ignore_errors=True)
    (folder / prop.folder).mkdir(parents=True)
    (folder / prop.folder / "a.txt").write_text(f"YEAR\t1900\n{text}")
    return parse(folder, [prop])


def warnings_of(parsed):
    assert not parsed.faults
    return [str(warning) for warning in parsed.warnings + implausible(parsed.tables)]


def test_nqx_is_noticed_and_the_line_that_the_warning_gives_has_it_read_rightly(tmp_path):
    (warning,) = warnings_of(put(tmp_path, props.MALE_LIFETABLE, ABRIDGED))
    assert "abridged table's nqx" in warning
    parsed = put(tmp_path, props.MALE_LIFETABLE, warning.split("'")[-2] + "\n" + ABRIDGED)
    (table,) = parsed.tables
    assert not warnings_of(parsed)
    assert np.cumprod(1 - table.by_age[:, 0])[STARTS[1:] - 1] == pytest.approx(survivors(STARTS[1:]))
    # An even risk brings a group's deaths forward, by up to 5 ** 2 * 0.09 / 12 = 0.19 years where the risk is rising.
    assert years_lived(table).sum() == pytest.approx(survivors(np.arange(0.005, 150, 0.01)).sum() / 100, abs=0.19)


@needs_shared
def test_real_tables_look_abridged_only_when_they_are():
    low = np.array([0, 1, *range(5, 105, 5)])
    high, found = np.append(low[1:] - 1, OPEN_END), []
    for sex in "FM":
        published = pd.read_csv(SHARED / f"wpp2019-thirty/mx{sex}.txt", sep="\t").drop_duplicates(
            ["country_code", "age"]
        )
        for _, country in published.groupby("country_code"):
            for rates in country.filter(regex=r"^(19|20[01])\d+-").to_numpy(float).T:
                both = (-np.expm1(-rates * years)[:, None] for years in (1, np.append(np.diff(low), 1)))
                tables = (Table(props.MALE_LIFETABLE, "", 0, [], low, high, [], low, high, dying) for dying in both)
                found.append(list(map(looks_abridged, tables)))
    assert len(found) > 800 and np.mean(found, axis=0).tolist() == [0, 1]


@pytest.mark.parametrize("last", [0.5, 0.3, 1])
def test_yearly_risks_that_are_high_in_old_age_and_low_in_infancy_are_not_taken_for_nqx(tmp_path, last):
    rows = "".join(f"{age}-{age + 4}\t{min(0.4, 0.11 * 1.06 ** (age - 70))}\n" for age in range(5, 100, 5))
    assert not warnings_of(put(tmp_path, props.MALE_LIFETABLE, f"DATA\n0\t0.004\n1-4\t0.001\n{rows}100+\t{last}\n"))


def test_an_import_tells_what_is_odd_once_and_check_only_after_an_edit(tmp_path, capsys):
    famine = write_death_rates(tmp_path, [1950], lambda *_: [0.1] * 3)
    inputs = run_import("hmd", famine, into=tmp_path / "inputs")
    assert "life expectancy is 10.0" in capsys.readouterr().out
    assert not warnings_of(parse(inputs, [props.MALE_LIFETABLE]))
    edit(inputs / props.MALE_LIFETABLE.folder / "1950.txt", "\n40\t0.0", "\n40\t0.1")
    assert len(warnings_of(parse(inputs, [props.MALE_LIFETABLE]))) == 1


def life_tables(folder, chances, period=""):
    """A table for each YEAR, with one chance of dying at all ages. The deadliest gets the line `period`."""
    shutil.rmtree(folder / props.MALE_LIFETABLE.folder, ignore_errors=True)
    (folder / props.MALE_LIFETABLE.folder).mkdir(parents=True)
    for year, chance in chances.items():
        text = f"YEAR\t{year}\n{period * (chance == max(chances.values()))}\nDATA\n0+\t{chance}\n"
        (folder / props.MALE_LIFETABLE.folder / f"{year}.txt").write_text(text)
    parsed = parse(folder, [props.MALE_LIFETABLE])
    schedule = rates_between(parsed.tables, date(1800, 1, 1), date(1900, 1, 1), 12)[props.MALE_LIFETABLE]
    served = (year for year in range(1800, 1900) if schedule.at(day_number(date(year, 7, 1))).values[0, 0] > 0.03)
    return list(served), warnings_of(parsed)


@pytest.mark.parametrize(
    ("ordinary", "said", "remedy", "mended"),
    [
        (
            (1819, 1880),
            "1833 to 1863",
            "YEAR 1850, put ordinary tables at YEAR 1849 and 1851",
            (1819, 1849, 1851, 1880),
        ),
        ((1847, 1848, 1850), "1848", "add 1 to every YEAR", (1848, 1849, 1851)),
    ],
)
def test_a_table_of_a_crisis_is_told_its_years_and_the_advice_confines_it(tmp_path, ordinary, said, remedy, mended):
    served, (warning,) = life_tables(tmp_path, dict.fromkeys(ordinary, 0.025) | {1849: 0.035})
    assert f"serves {said}." in warning and remedy in warning
    assert served == list(range(int(said[:4]), int(said[-4:]) + 1))
    assert life_tables(tmp_path, dict.fromkeys(mended, 0.025) | {1850: 0.035}, warning.split("'")[-2]) == ([1849], [])


def warned_of(folder, files):
    """Of life tables with five-year groups, by their years."""
    shutil.rmtree(folder, ignore_errors=True)
    (folder / props.MALE_LIFETABLE.folder).mkdir(parents=True)
    for year, (header, values) in files.items():
        rows = "".join(f"{ages}\t{value}\n" for ages, value in zip(LABELS, values, strict=True))
        (folder / props.MALE_LIFETABLE.folder / f"{year}.txt").write_text(f"YEAR\t{year}\n{header}\nDATA\n{rows}")
    return warnings_of(parse(folder, [props.MALE_LIFETABLE]))


@pytest.mark.parametrize("times", [2, 3, 4])
def test_a_grave_crisis_is_not_taken_for_nqx_nor_nqx_for_a_crisis(tmp_path, times):
    yearly = 1 - (1 - NQX[:-1]) ** (1 / np.diff(STARTS))
    usual = ("", np.append(yearly, yearly[-1]) * 1.5)
    crisis = np.append(np.minimum(usual[1][:-1] * times, 0.9), 1)
    (warning,) = warned_of(tmp_path, {1848: usual, 1849: ("", crisis), 1850: usual})
    assert "serves 1848." in warning and "nqx" not in warning
    assert warned_of(tmp_path, {1849: usual, 1850: ("PERIOD 1849", crisis), 1851: usual}) == []
    (warning,) = warned_of(tmp_path, {1848: usual, 1849: ("", NQX), 1850: usual})
    assert "VALUES nqx" in warning


def births(labels, *rates):
    """For twenty years of age, so a rate of 0.05 is one birth for each woman."""
    rows = (("LABELS", *labels.split()), ("DATA",), ("20-39", *rates), ("40+", *[0] * len(rates)))
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("prop", "text", "words"),
    [
        (props.MALE_LIFETABLE, "DATA\n0+\t0.069", "life expectancy is 14.0"),
        (props.MALE_LIFETABLE, "DATA\n0+\t0.00002", "life expectancy is 150.8"),
        (props.ORDERED_BIRTH, births("0+", 1), "total fertility is 20.00"),
        (props.ORDERED_BIRTH, births("0+", 0.001), "total fertility is 0.02"),
        (props.ORDERED_BIRTH, births("0 1 2 3+", 0.04, 0.02, 0.03, 0), "column 2 gives 0.60 births"),
        (props.ORDERED_BIRTH, births("0 1+", 0.06, 0.05), "column 0 gives 1.20 births"),
        (props.ORDERED_BIRTH, births("0 1-2 3+", 0.02, 0.06, 0), "column 1-2 gives 0.60 births"),
        (props.ORDERED_BIRTH, births("0 1 2+", 0.04, 0, 0.05), "column 2+ gives"),
        (props.RATIO_BIRTH, "DATA\n1900\t0.95", "share of boys among births in 1900 is 0.95"),
    ],
)
def test_what_cannot_be_true_gets_one_warning(tmp_path, prop, text, words):
    (warning,) = warnings_of(put(tmp_path, prop, text))
    assert words in warning


def test_a_column_for_several_birth_orders_may_hold_more_than_the_one_before(tmp_path):
    assert not warnings_of(put(tmp_path, props.ORDERED_BIRTH, births("0 1-2 3+", 0.04, 0.07, 0.1)))


@pytest.mark.parametrize("folder", [EXAMPLE, pytest.param(SCOTLAND, marks=needs_shared)])
def test_true_tables_get_no_warning(folder):
    assert implausible(parse(folder, props.in_group("demography")).tables) == []


@pytest.mark.parametrize(
    ("prop", "text", "values"),
    [
        (props.SURNAME, "DATA\nJames\t80\nJohn\t120", [0.4, 0.6]),
        (props.SURNAME, "DATA\nJames\t1,000\nJohn\t250", [0.8, 0.2]),
        (props.SURNAME, "DATA\nJames\t37.5\nJohn\t62.5", [0.375, 0.625]),
        (props.MALE_CAUSE, "LABELS\tA\tB\nDATA\n0-49\t1\t3\n50+\t9\t1", [0.25, 0.75, 0.9, 0.1]),
        (props.WEDDING_TO_BIRTH, "DATA\nunder 8 months\t30\n8-24 months\t90", [0.25, 0.75]),
        (props.MALE_LIFETABLE, "DATA\n<1\t0.1\n1-4 years\t0.02\n5 years and over\t0.02", [0.1, 0.02, 0.02]),
    ],
)
def test_shares_as_counts_and_ranges_in_words(tmp_path, prop, text, values):
    parsed = put(tmp_path, prop, text)
    assert not warnings_of(parsed) and parsed.tables[0].values.ravel() == pytest.approx(values)


@pytest.mark.parametrize(
    ("prop", "text", "words"),
    [
        (props.SURNAME, "DATA\nJames\t0.4\nJohn\t6", "6 is not between 0 and 1. Give all the values as"),
        (props.SURNAME, "DATA\nJames\t-4\nJohn\t6", "-4 is not between"),
        (props.MALE_LIFETABLE, "DATA\n0+,0.07,0.067,100000", "keep only the age and qx"),
        (props.MALE_LIFETABLE, "DATA\n0+,0,07", "a decimal comma needs quotes"),
        (props.WEDDING_TO_BIRTH, "DATA\n0-2 years\t1", "not a range of months"),
        (props.MALE_HOUSEHOLD, "LABELS\tfamily\tboarder\nDATA\n0+\t0.5\t0.5", "'boarder' is not one of"),
    ],
)
def test_the_advice_fits_the_fault(tmp_path, prop, text, words):
    (fault,) = put(tmp_path, prop, text).faults
    assert words in fault.cause


def test_a_misspelt_folder_and_a_missing_sex_are_named(tmp_path):
    put(tmp_path, props.MALE_EMIGRATION, "DATA\n0+\t0.01")
    shutil.copytree(tmp_path / props.MALE_EMIGRATION.folder, tmp_path / "migration/emigration/female")
    (warning,) = warnings_of(parse(tmp_path, [props.MIGRATION, props.FEMALE_EMIGRATION, props.MALE_IMMIGRATION]))
    assert "no emigration of this sex. Is migration/emigration/female meant for it?" in warning


def test_simulate_repeats_the_warnings_of_check(inputs, capsys, monkeypatch):
    put(with_one_file_each(inputs), props.MALE_LIFETABLE, ABRIDGED)
    put(inputs, props.ORDERED_BIRTH, births("0 1 2 3+", 0.04, 0.02, 0.03, 0))
    for path in props.files_of(props.STRUCTURE, inputs):
        path.write_text("age_start,age_end,sex,year_start,value\n15,90,F,1900,2\n0,90,M,1900,3\n")
    assert check.execute(Namespace(input_dir=inputs)) == 0
    due = [line.removeprefix("Warning: ") for line in capsys.readouterr().out.splitlines() if "Warning: " in line]
    said = []
    monkeypatch.setattr(log, "warning", lambda text, *values: said.append(text % values))
    simulate(inputs, initial_population="structure", t0="1900-01-01", tE="1901-01-01", t0_pop_size=200, seed=1)
    assert len(due) == 3 and set(due) <= set(said)


def test_given_a_config_check_refuses_a_start_that_its_structure_cannot_serve(inputs, tmp_path, capsys):
    with_one_file_each(inputs)
    for year, status in ((1500, 1), (1950, 0)):
        keys = f"initial_population: structure\nt0: {year}-01-01\ntE: 2000-01-01\nt0_pop_size: 9"
        (tmp_path / "config.yaml").write_text(f"var_data_files: {inputs}\n{keys}")
        assert check.execute(Namespace(input_dir=tmp_path / "config.yaml")) == status
    assert "after the run's start in 1500" in capsys.readouterr().out
