import csv
from datetime import datetime

import numpy as np
import pytest

from tests.support.family import AWKWARD, BEA, CARL, EVE, FAY, GUS, HAL, IVY, KIT, MAX, NED, PIA, ZOE, register
from tests.support.paths import SHARED, needs_shared
from tests.support.registers import write_records
from valipop_core.config.settings import RecordSettings
from valipop_core.records.events import Death
from valipop_core.records.subjects import Person
from valipop_core.records.vital import FORMATS

NOTICE = "SYNTHETIC DATA PRODUCED USING VALIPOP"
MILL, HIGH, SHORE = "Mill Lane, Kirkton, Cupar", "High Street, Elgin, Moray", "Shore Road, Wick"
BORN, DEAD, WED = [CARL, FAY, GUS, IVY, ZOE, KIT, MAX, NED, PIA], [CARL, EVE, GUS, IVY, NED], [2, 3, 5]


def write(folder, name, t0="1900-01-01", scope="target_population"):
    write_records(
        register(), RecordSettings(tS="1700-01-01", t0=t0, output_record_format=name, record_scope=scope), folder
    )
    found = []
    for kind in ("birth", "death", "marriage"):
        with (folder / f"{kind}_records.csv").open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        found.append([list(zip(header, row, strict=True)) for row in rows])
    return found


def by_id(folder, name):
    return [dict(zip(ids, rows, strict=True)) for ids, rows in zip((BORN, DEAD, WED), write(folder, name), strict=True)]


def whole(row):
    return "|".join(value for _, value in row)


def filled(row):
    """Each value that there is, after its position from 1."""
    return "|".join(f"{position} {value}" for position, (_, value) in enumerate(row, start=1) if value)


def fields(row, *headings):
    return "|".join(dict(row)[heading] for heading in headings)


@pytest.mark.parametrize(
    ("t0", "scope", "expected"),
    [
        ("1900-01-01", "target_population", [BORN, DEAD, WED]),
        ("1926-01-01", "target_population", [[ZOE, KIT, NED, PIA], [NED], [3, 5]]),
        ("1930-01-01", "events", [[ZOE, KIT, NED, PIA], [BEA, CARL, EVE, IVY, NED], [3, 5]]),
        ("1990-01-01", "events", [[], [], []]),
    ],
)
@pytest.mark.parametrize(("name", "column"), [("TD", 0), ("DS", 0), ("EG_SKYE", 2)])
def test_who_gets_a_row(tmp_path, t0, scope, expected, name, column):
    assert [[int(row[column][1]) for row in rows] for rows in write(tmp_path, name, t0, scope)] == expected


def test_td(tmp_path):
    births, deaths, marriages = by_id(tmp_path, "TD")
    assert whole(births[CARL]) == (
        f"2|0|0|Carl|Ash|4|MARCH|1901|1 {MILL}|M|Abe|Ash|Miner|Bea|Birch|Weaver|6|MAY|1898|Kirkton Cupar||{NOTICE}|"
        "2|2|1|0|2|0|0|1|2|3|||||||NA"
    )
    shown = ("family", "marriage", "year of parents' marriage", "place of parent's marriage", "illegit", "address")
    shown += ("mother's maiden surname", "IMMIGRANT_GENERATION")
    # The twins came before their parents' wedding.
    assert fields(births[FAY], *shown) == fields(births[GUS], *shown) == f"2|2||||2 {HIGH}|Dale|2"
    assert fields(births[IVY], *shown) == f"-1|||||3 {HIGH}||NA"
    assert fields(births[KIT], *shown) == f"4||||illegitimate|5 {MILL}|Dale|2"
    assert fields(births[ZOE], "child's forname(s)", "place of parent's marriage") == f"{AWKWARD}|Wick"
    assert whole(deaths[CARL]) == (
        f"2|Carl|Ash|Teacher|W|M|Ivy Hill|Cook|3|MARCH|1970|4 {SHORE}|68|Abe|Ash|Carter|D|Bea|Birch|Weaver|D|"
        f"I21.9|I25.1||{NOTICE}|2|3|2|1|0|8|2|0|0|1|3|8|NA"
    )
    shown = (
        "marital status",
        "name of spouse",
        "occupation",
        "age at death",
        "if father deceased",
        "father's occupation",
    )
    assert [fields(deaths[id], *shown) for id in (EVE, GUS, IVY, NED)] == [
        *("R|Carl Ash||77||Farmer", "B|||0||Clerk", "M|Carl Ash|Cook|55||", "B|||28||Driver")
    ]
    assert whole(marriages[3]) == (
        f"3|1|JANUARY|1932|Wick|Carl|Ash|Teacher|D|30|2 {HIGH}|Ivy|Hill|Cook|S|27|3 {HIGH}|Abe|Ash|Carter|D|Bea|Birch|"
        f"||||||||{NOTICE}|2|8|2|8|1|0|||2|8|0|1|||NA|NA"
    )
    shown = "day", "month", "marital status of groom", "BRIDE_IMMIGRANT_GENERATION", "GROOM_IMMIGRANT_GENERATION"
    assert fields(marriages[2], *shown) == "8|JULY|B|1|NA"


def test_ds(tmp_path):
    births, deaths, marriages = by_id(tmp_path, "DS")
    assert filled(births[ZOE]) == (
        f"1 9|2 Ash|3 {AWKWARD}|4 F|5 1935|9 1935|10 Hill|13 1|14 JANUARY|15 4 {SHORE}|16 Carl|17 0|"
        "18 Teacher|19 Ivy|20 Hill|22 1|23 JANUARY|24 1932|25 Wick"
    )
    assert filled(births[IVY]) == f"1 8|2 Hill|3 Ivy|4 F|5 1905|9 1905|13 1|14 JANUARY|15 3 {HIGH}"
    assert filled(births[KIT]).endswith("|19 Eve|20 Dale|26 illegitimate")
    assert filled(births[FAY]).split("|9 ")[1] == filled(births[GUS]).split("|9 ")[1]
    assert filled(deaths[CARL]) == (
        "1 2|2 Ash|3 Carl|4 M|5 1970|9 1970|10 68|11 Birch|15 04031901|16 Teacher|17 W|18 Ivy Hill|19 Cook|"
        f"20 MARCH|21 3|22 4 {SHORE}|23 Abe|24 0|25 Miner|26 D|27 Bea|28 Birch|30 D|31 I21.9 I25.1"
    )
    assert fields(deaths[IVY], "Date of BirthFamilyGT") == ""  # She died before 1966.
    assert filled(deaths[NED]).endswith("|23 Max|24 0|25 Driver|27 Fay|28 Ash")  # They emigrated, and never die.
    assert filled(marriages[2]) == (
        f"1 2|2 Ash|3 Carl|4 Dale|5 Eve|6 1926|10 1926|17 8|18 JULY|20 2 {HIGH}|21 25|22 Clerk|23 B|24 2 {HIGH}|25 23|"
        "26 Nurse|27 S|28 Abe|29 0|30 D|31 Bea|32 Birch|34 Carter|35 Dan|36 0|38 Una|39 Ury|41 Farmer"
    )


def test_eg_skye(tmp_path):
    births, deaths, marriages = by_id(tmp_path, "EG_SKYE")
    assert filled(births[ZOE][:42]) == (
        f"3 9|5 3|6 3|14 1935|21 {AWKWARD}|22 Ash|23 1935-01-01|24 4 {SHORE}|26 F|27 Carl|28 Ash|29 Teacher|"
        "30 Ivy|31 Hill|32 Cook|33 1|34 JANUARY|35 1932|36 Wick"
    )
    shown = "family", "marriage", "year of parents' marriage", "illegit"
    assert [fields(births[id], *shown) for id in (FAY, GUS, IVY, KIT, PIA)] == [
        *("2|2||", "2|2||", "-1|-1||", "4|4||", "6|6||illegitimate")
    ]
    assert filled(deaths[CARL][:54]) == (
        "3 2|12 1970|23 Carl|24 Ash|25 Teacher|26 W|27 M|28 Eve Dale+Ivy Hill|29 Nurse+Cook|30 1970-03-03|31 3|"
        "32 MARCH|33 1970|"
        f"34 4 {SHORE}|36 68|37 68|38 Abe|39 Ash|40 Carter|41 D|42 Bea|43 Birch|44 Weaver|45 D|46 I21.9 I25.1"
    )
    assert fields(deaths[EVE], "spouse's occ", "mar", "Birth") == "Teacher+|2+4|5"
    assert fields(deaths[IVY], "spouse's occ") == "Teacher+"
    assert fields(deaths[NED], "name of spouse(s)", "mar", "if mother deceased", "mother's occupation") == "|||Typist"
    assert filled(marriages[3]) == (
        "3 3|13 1932|14 1932-01-01|15 30|16 27|25 1932-01-01|26 1|27 JANUARY|28 1932|29 Wick|32 Carl|33 Ash|"
        f"34 Teacher|35 D|36 30|37 2 {HIGH}|39 Ivy|40 Hill|41 Cook|42 S|43 27|44 3 {HIGH}|46 Abe|47 Ash|"
        f"48 Carter|49 D|50 Bea|51 Birch|62 {NOTICE}|74 2|75 8"
    )
    for rows, event, most in ((births, "birth date", 42), (deaths, "death date", 8)):
        for row in rows.values():
            registered = datetime.strptime(fields(row, "day of reg", "month of reg", "year of reg"), "%d|%B|%Y")
            assert 0 <= (registered - datetime.fromisoformat(fields(row, event))).days <= most
            assert registered < datetime(1980, 1, 3)


def test_an_empty_first_place_in_a_list_makes_no_formula():
    assert Death(register(), np.array([HAL, IVY])).for_each_partner(Person.occupation_on).to_pylist() == [
        " +",
        "Teacher+",
    ]


def test_vis_processing(tmp_path):
    births, deaths, marriages = by_id(tmp_path, "VIS_PROCESSING")
    assert [whole(births[id]) for id in (ZOE, IVY, KIT, FAY, GUS)] == [
        f"9|{AWKWARD} Ash|F|2|Carl 0|8|Ivy Hill|1.JANUARY.1935|4 {SHORE}|",
        f"8|Ivy Hill|F|||||1.JANUARY.1905|3 {HIGH}|",
        f"11|Kit Holt|M|10|Hal 0|5|Eve Dale|1.JANUARY.1936|5 {MILL}|",
        f"6|Fay Ash|F|2|Carl 0|5|Eve Dale|1.FEBRUARY.1925|2 {HIGH}|",
        f"7|Gus Ash|M|2|Carl 0|5|Eve Dale|1.FEBRUARY.1925|2 {HIGH}|",
    ]
    assert whole(deaths[CARL]) == f"2|Carl Ash|M|0|Abe 0|1|Bea Birch|8|Ivy Hill|3.MARCH.1970|4 {SHORE}||I21.9 I25.1"
    assert whole(deaths[NED]) == f"13|Ned Moss|M|12|Max 0|6|Fay Ash|||31.DECEMBER.1975|6 {SHORE}||"
    assert whole(marriages[3]) == "2|Carl Ash|0|Abe 0|1|Bea Birch|8|Ivy Hill|||||1.JANUARY.1932||"


@needs_shared
@pytest.mark.parametrize("name", FORMATS)
def test_the_headers_are_the_java_programs(tmp_path, name):
    write(tmp_path, name)
    known = SHARED.with_name("formats.md").read_text("utf-8")
    # The Java program's rows have this column, but its header lacks it.
    known = known.replace("Forename,Changed Mothers", "Forename,Mother\u2019s Surname,Changed Mothers")
    for kind in ("birth", "death", "marriage"):
        header = (tmp_path / f"{kind}_records.csv").read_text("utf-8").splitlines()[0]
        assert header == known.split(f"### {name} `{kind}_records.csv`")[1].split("```")[1].strip()
