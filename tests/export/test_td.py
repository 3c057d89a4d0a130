import csv

import pyarrow as pa
import pytest

from tests.support.families import Family
from tests.support.places import SHARED, needs_shared
from valipop_core.config.settings import RecordSettings
from valipop_core.export.records import write_records
from valipop_core.export.register import Register

NAMES = "Abe Ash/Bea Birch/Carl Ash/Dan Dale/Eve Dale/Fay Ash/Gus Ash/Hal Hill/Ivy Hill/Jo Ash/Kit King"
AWKWARD = 'Zoë "Z", Jr'


def write(folder, t0="1900-01-01", scope="target_population"):
    family = Family()
    abe, bea = family.person("M", "1870-01-01", "1926-06-01"), family.person("F", "1872-01-01", "1950-01-01")
    carl = family.person("M", "1901-03-04", "1970-03-03", family.couple(abe, bea, "1901-03-04", "1898-05-06"))
    dan = family.person("M", "1875-01-01", resident=False)
    abroad = family.couple(dan, bea, "1903-01-01")
    eve = family.person("F", "1903-01-01", "1980-01-01", abroad, came="1920-01-01")
    first = family.couple(carl, eve, "1925-02-01", married="1926-07-08", separated="1930-01-01")
    family.person("F", "1925-02-01", parents=first, left="1950-01-01")
    family.person("M", "1928-02-01", "1928-02-02", parents=first)
    hal, ivy = family.person("M", "1899-01-01"), family.person("F", "1905-01-01", "1960-01-01")
    family.person("F", "1935-01-01", parents=family.couple(carl, ivy, "1935-01-01", "1932-01-01"))
    family.person("M", "1936-01-01", parents=family.couple(hal, eve, "1936-01-01"))
    forenames, surnames = map(list, zip(*(name.split() for name in NAMES.split("/")), strict=True))
    forenames[9] = AWKWARD
    causes = [None, None, "I21.9 I25.1", *[None] * 8]
    columns = {"forename": forenames, "surname": surnames, "cause": causes}
    labels = {name: pa.array(values).dictionary_encode() for name, values in columns.items()}
    settings = RecordSettings(tS="1700-01-01", t0=t0, output_record_format="TD", record_scope=scope)
    write_records(Register(family.population(), labels), settings, folder)
    found = []
    for kind in ("birth", "death", "marriage"):
        with (folder / f"{kind}_records.csv").open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        found.append({int(row[0]): dict(zip(header, row, strict=True)) for row in rows})
    return found


def fields(row, *headings):
    return "|".join(row[heading] for heading in headings)


@pytest.mark.parametrize(
    ("t0", "scope", "expected"),
    [
        ("1900-01-01", "target_population", [[2, 5, 6, 8, 9, 10], [2, 4, 6, 8], [2, 3]]),
        ("1926-01-01", "target_population", [[6, 9, 10], [6], [2, 3]]),
        ("1930-01-01", "events", [[9, 10], [1, 2, 4, 8], [3]]),
        ("1990-01-01", "events", [[], [], []]),
    ],
)
def test_who_gets_a_row(tmp_path, t0, scope, expected):
    assert [list(rows) for rows in write(tmp_path, t0, scope)] == expected


def test_birth_rows(tmp_path):
    births = write(tmp_path)[0]
    assert ",".join(births[2].values()) == (
        "2,0,0,Carl,Ash,4,MARCH,1901,,M,Abe,Ash,,Bea,,,6,MAY,1898,,,SYNTHETIC DATA PRODUCED USING VALIPOP,"
        "2,2,1,0,2,0,0,1,2,3,,,,,,,NA"
    )
    shown = (
        "family",
        "marriage",
        "year of parents' marriage",
        "illegit",
        "mother's maiden surname",
        "IMMIGRANT_GENERATION",
    )
    assert fields(births[5], *shown) == "2|2|||Dale|2"  # The wedding came after this birth.
    assert fields(births[6], *shown) == "2|2|1926||Dale|2"
    assert fields(births[8], *shown) == "-1|||||NA"
    assert fields(births[10], *shown) == "4|||illegitimate|Dale|2"
    assert births[9]["child's forname(s)"] == AWKWARD


def test_death_rows(tmp_path):
    deaths = write(tmp_path)[1]
    assert ",".join(deaths[2].values()) == (
        "2,Carl,Ash,,W,M,Ivy Hill,,3,MARCH,1970,,68,Abe,Ash,,D,Bea,,,D,I21.9,I25.1,,"
        "SYNTHETIC DATA PRODUCED USING VALIPOP,2,3,2,1,0,8,2,0,0,1,3,8,NA"
    )
    shown = "marital status", "name of spouse", "age at death", "if father deceased", "IMMIGRANT_GENERATION"
    assert [fields(deaths[id], *shown) for id in (4, 6, 8)] == ["R|Carl Ash|77||1", "B||0||2", "M|Carl Ash|55||NA"]


def test_marriage_rows(tmp_path):
    marriages = write(tmp_path)[2]
    assert ",".join(marriages[3].values()) == (
        "3,1,JANUARY,1932,,Carl,Ash,,D,30,,Ivy,Hill,,S,27,,Abe,Ash,,D,Bea,,,,,,,,,,"
        "SYNTHETIC DATA PRODUCED USING VALIPOP,2,8,2,8,1,0,,,2,8,0,1,,,NA,NA"
    )
    shown = "day", "month", "marital status of groom", "BRIDE_IMMIGRANT_GENERATION", "GROOM_IMMIGRANT_GENERATION"
    assert fields(marriages[2], *shown) == "8|JULY|B|1|NA"


@needs_shared
def test_the_headers_are_the_java_programs(tmp_path):
    write(tmp_path)
    known = SHARED.with_name("formats.md").read_text("utf-8").splitlines()
    assert [path.read_text("utf-8").splitlines()[0] in known for path in tmp_path.glob("*.csv")] == [True] * 3
