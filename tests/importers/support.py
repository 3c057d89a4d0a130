"""Small invented files in the publishers' layouts, and `valipop import` within the test's process."""

import re
import shlex
from argparse import ArgumentParser
from datetime import date
from math import exp

import numpy as np

from valipop_core.cli import import_
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import assign_periods, schedules
from valipop_core.numerics.dates import day_number

ABRIDGED = [0, 1, *range(5, 105, 5)]
COUNTRIES = {"1": "Côte d'Azur", "2": "Ruritania", "3": "Upper Ruritania, Rep. of"}
SHARES = {"15-19": 10, "20-24": 25, "25-29": 30, "30-34": 20, "35-39": 10, "40-44": 4, "45-49": 1}


def run_import(publisher, *arguments, into):
    parser = ArgumentParser()
    import_.add_arguments(parser)
    assert import_.execute(parser.parse_args([publisher, *map(str, arguments), "--into", str(into)])) == 0
    return into


def tables_of(inputs, prop):
    parsed = parse(inputs, [prop])
    assert not parsed.faults + parsed.warnings
    return parsed.tables


def serving(inputs, prop, first, last):
    """The table that a run uses in each calendar year."""
    tables = tables_of(inputs, prop)
    schedule = schedules(tables, assign_periods(tables, date(first, 1, 1), date(last + 1, 1, 1), 12))[prop]
    return {year: schedule.at(day_number(date(year, 7, 1))) for year in range(first, last + 1)}


def rows_of(table):
    return {
        row: values[0] if len(values) == 1 else values
        for row, values in zip(table.rows, table.values.tolist(), strict=True)
    }


def written(conversion, prop):
    """The value at each age up to 150, by the table's first calendar year. It is read from the text alone."""
    tables = {}
    for name, text in conversion.files[prop.folder].items():
        values = tables[int(name[:4])] = np.zeros(151)
        for age, value in re.findall(r"(?m)^(\d+)\S*\t(\S+)", text):
            values[int(age) :] = float(value)
    return tables


def advised(refused, start):
    """The words of the option that a refusal ends a line with."""
    return shlex.split(re.findall(f"{start}.*", str(refused.value))[-1])


def snapshot(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return path


def death_rate(age):
    return 0.12 if age == 0 else 0.02 if age < 5 else round(0.002 + 0.00005 * exp(0.09 * age), 6)


def write_wpp(folder):
    """Three countries. Ruritania's rates halve from the first period to the second; the others' are a tenth lower."""
    folder.mkdir()
    periods, groups = ["1950-1955", "1955-1960"], [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]

    def write(name, headings, rows):
        lines = [["country_code", "name", *headings]]
        lines += [
            [code, country, *row] for code, country in COUNTRIES.items() for row in rows(1 if code == "2" else 0.9)
        ]
        (folder / f"{name}.txt").write_text("".join("\t".join(map(str, cells)) + "\n" for cells in lines), "utf-8")

    for sex, size in (("F", 100.125), ("M", 110.25)):
        write(
            f"mx{sex}", ["age", *periods], lambda k: [[a, k * death_rate(a), k * death_rate(a) / 2] for a in ABRIDGED]
        )
        write(
            f"pop{sex}", ["age", 1950, 1955], lambda k, n=size: [[g, k * (n - 5 * i), n] for i, g in enumerate(groups)]
        )
    write("tfr", [*periods, "last.observed"], lambda k: [[6 * k, 3 * k, 2018]])
    write("percentASFR", ["age", *periods], lambda _: [[ages, share, share] for ages, share in SHARES.items()])
    write("sexRatio", periods, lambda _: [[1.051, 1.125]])
    return folder


def write_database(path, title, headings, rows):
    lines = ["".join(f"{cell!s:>12}" for cell in cells) for cells in (["Year", "Age", *headings], *rows)]
    path.write_text("\n".join([f"{title}\tLast modified: 01 Jan 2020", "", *lines, ""]), encoding="utf-8")
    return path


def single_ages(years, cells):
    return [[year, "110+" if age == 110 else age, *cells(year, age)] for year in years for age in range(111)]


def write_death_rates(folder, years=(1950, 1951), cells=None, name="RUR.Mx_1x1.txt", country="Ruritania"):
    rows = single_ages(years, cells or (lambda _, age: [death_rate(age)] * 3))
    return write_database(folder / name, f"{country}, Death rates (period 1x1), ", ["Female", "Male", "Total"], rows)


def write_fertility(folder, years=(1950, 1951), orders=None):
    """A rate of 0.05 at each age, so 2.2 children in all. `orders` gives a year's five parts of it."""
    ages, headings = ["12-", *range(13, 55), "55+"], ["ASFR1", "ASFR2", "ASFR3", "ASFR4", "ASFR5p"] * bool(orders)
    rows = [[year, age, 0.05, *(orders(year) if orders else [])] for year in years for age in ages]
    title = "Ruritania, Period fertility rates by calendar year and age (Lexis squares, age in completed years (ACY))"
    return write_database(folder / f"RURasfrRR{'bo' * bool(orders)}.txt", title, ["ASFR", *headings], rows)
