"""Parishes from a table and from streets, and the tables of moves among them."""

import gzip
import json
import re

import pytest

from tests.support.paths import EXAMPLE, SCOTLAND, needs_shared
from tests.support.resaving import WORKBOOKS, workbook
from valipop_core.errors import InputError
from valipop_core.geography.parishes import NO_PARISHES
from valipop_core.inputs.geography import read_geography
from valipop_core.inputs.move_checks import doubts_of_moves
from valipop_core.inputs.moves import band_starts
from valipop_core.inputs.parse import parse
from valipop_core.inputs.plausibility import implausible
from valipop_core.inputs.properties import MOVE_DISTANCE, MOVE_RATE
from valipop_core.limits import MAX_PARISHES

HEADER = "name,latitude,longitude,population,county\n"
TABLE = HEADER + "St Éloi,50.125,-4.75,1250,Kerrier\n007,50.5,-5.125,0,NA\n=Null,50.25,-4.5,87,\n"
ROWS = [("007", 50.5, -5.125, 0, "NA"), ("=Null", 50.25, -4.5, 87, None), ("St Éloi", 50.125, -4.75, 1250, "Kerrier")]
BODY = TABLE.removeprefix(HEADER)


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "annotations/geography/places"
        path.parent.mkdir(parents=True, exist_ok=True)
        content = json.dumps(content) if isinstance(content, list) else content
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_geography(tmp_path)

    return read


def rows_of(geography):
    found = geography.parishes
    return list(zip(found.names, found.latitude, found.longitude, found.size, found.counties, strict=True))


SAVED = {
    "plain": TABLE,
    "tabs in UTF-16": TABLE.replace(",", "\t").encode("utf-16"),
    "Windows-1252": TABLE.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": TABLE.replace(",", ";").replace(".", ",").replace("1250", "1 250"),
    "gzip": gzip.compress(TABLE.encode()),
    "a title and empty rows": "[Table 1] Parish latitude and longitude\n\n" + TABLE.replace("\n", "\n,,,,\n"),
    "short headings": "PARISH,Lat,Lon,Pop.,County\n" + BODY,
    "long headings": "Parish name,Latitude (°N),long_dd,Population in 1851,County name\n" + BODY,
    "another column": "town," + TABLE.replace("\n", "\nTruro,", 3),
    "rows in another order": HEADER + "\n".join(reversed(BODY.splitlines())),
    "minutes and sides": TABLE.replace("50.125,-4.75", "50°07\u203230\u2033N,4.75° W").replace("-4.5", "W 4° 30'"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_as_it_is_saved(read, way):
    geography = read(SAVED[way])
    assert (rows_of(geography), len(geography.streets), geography.warnings) == (ROWS, 0, [])


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbook(read, kind):
    rows = [["Parishes"], HEADER.strip().split(","), ["Paul", "50.125", "-4.75", "1250", "Kerrier"]]
    assert rows_of(read(workbook(kind, Places=rows))) == [("Paul", 50.125, -4.75, 1250, "Kerrier")]


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("name,lat,lon\nA,1,2\nB,3,4", None),
        ("name,lat,lon,populaton\nA,1,2,5\nB,3,4,6", "line 1: there is no column population or county, .*'populaton'"),
        ("name,lat,lon,population\nA,1,2\nB,3,4", "line 1: no row has a population"),
        ("name,lat,lon\nA,1,2\nB,0,0", "line 3: 'B' lies at latitude 0 and longitude 0"),
    ],
)
def test_without_populations_all_are_of_one_size(read, table, warning):
    _, parishes, warnings = read(table)
    assert (parishes.size.tolist(), parishes.counties) == ([1, 1], (None, None))
    assert [bool(re.search(warning, str(found))) for found in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Paul,1,2,3\nB,1,2,3\nPAUL,4,5,6", "line 4: 'PAUL' stands here and in line 2."),
        (",1,2,3", "line 2: the name is missing."),
        ("#REF!,1,2,3", "line 2: '#REF!' is a spreadsheet's error, not a name."),
        ("A,1,2,3,B\x1b", "line 2: the county 'B\\x1b' holds a damaged character."),
        ("A,1,2,3\nB,1,180.5,3", "line 3: the longitude '180.5' is not between -180 and 180 degrees."),
        ("A,151.2,-33.9,3", "line 2: the latitude '151.2' is not between -90 and 90 degrees. Are the latitude and"),
        ("A,,2,3", "line 2: the latitude is missing."),
        ("A,4 W,2,3", "line 2: '4 W' is not a latitude."),
        ("A,1,-4 W,3", "line 2: '-4 W' is not a longitude."),
        ("A,1,4°61',3", 'line 2: "4°61\'" is not a longitude.'),
        ("A,1,2,3\nB,1,2,-3", "line 3: the population '-3' is negative."),
        ("A,1,2,1e300", "line 2: the population '1e300' is above the limit"),
        ("A,1,2,many", "line 2: in population, 'many' is not a number."),
        ("A,1,2,0\nB,1,2,0", "line 1: every population is 0"),
        ("A,1,2,3\nB,1,2,", "line 3: the population is missing, though other rows have one."),
        ("", "line 1: there are no rows below the header."),
    ],
)
def test_faults_of_a_table(read, rows, message):
    with pytest.raises(InputError, match="^annotations/geography/places, " + re.escape(message)) as refused:
        read(HEADER + rows)
    assert len(refused.value.faults) == 1


@pytest.mark.parametrize(
    ("header", "message"), [("name,lat,longitude W,x", "lacks longitude"), ("name,lat,lon,long", "stands twice")]
)
def test_a_heading_that_leaves_doubt_is_refused(read, header, message):
    with pytest.raises(InputError, match=f"line 1: .*{message}"):
        read(header + "\nA,1,2,3")


def test_a_county_has_one_spelling_whatever_the_order_of_the_rows(read):
    counties = ["kerrier", "Kerrier.", "Kerrier", "Kerrier", "Penwith"]
    for order in (counties, counties[::-1]):
        table = "name,lat,lon,county\n" + "".join(f"P{i},1,2,{county}\n" for i, county in enumerate(order))
        assert sorted(read(table).parishes.counties) == ["Kerrier"] * 4 + ["Penwith"]


def test_the_limit(read):
    table = "name,lat,lon\n" + "".join(f"P{i},1,2\n" for i in range(MAX_PARISHES))
    assert len(read(table).parishes) == MAX_PARISHES
    with pytest.raises(InputError, match=f"line {MAX_PARISHES + 2}: .* the limit is {MAX_PARISHES:,}"):
        read(table + "One more,1,2")


@needs_shared
def test_the_parishes_of_cornwall(read):
    rows = rows_of(read((SCOTLAND.parents[1] / "places/cornwall.csv").read_bytes()))
    assert len(rows) == 146 and ("Bodmin", 50.4664, -4.7256, 1, None) in rows


def street(latitude, longitude, abodes, **parts):
    box = [latitude, latitude, longitude, longitude]
    return {"road": "Mill Lane", "boundingbox": box, "maximumNumberOfAbodes": abodes, **parts}


STREETS = [
    street(-16.80, 179.99, 192, town="Waiyevo", suburb="Wairiki", county="Cakaudrove"),
    street(-16.84, -179.97, 64, town="Waiyevo", county="Lau"),
    street(-17, 179, 32, suburb="Bua", county="North"),
    street(-18, 178, 16, county="Rewa"),
]


def test_a_streets_parish_is_its_town_or_suburb_or_county(read):
    geography = read(STREETS)
    assert geography.streets["parish"].to_pylist() == [2, 2, 0, 1] and geography.warnings == []
    bua, rewa, (name, latitude, longitude, *rest) = rows_of(geography)
    assert (bua, rewa) == (("Bua", -17, 179, 32, "North"), ("Rewa", -18, 178, 16, "Rewa"))
    assert (name, latitude, abs(longitude), *rest) == ("Waiyevo", -16.81, 180, 256, "Cakaudrove")


def test_the_order_of_streets_and_a_small_edit_leave_the_parishes(read):
    edited = [STREETS[0] | {"road": "High Street", "maximumNumberOfAbodes": 200}, *STREETS[1:]]
    assert rows_of(read(edited[::-1]))[2][::3] == ("Waiyevo", 256)
    assert rows_of(read(STREETS[::-1])) == rows_of(read(STREETS))


@pytest.mark.parametrize("save", [lambda text: text.encode("utf-16"), lambda text: gzip.compress(text.encode())])
def test_streets_are_known_by_their_content(read, save):
    assert len(read(save(json.dumps(STREETS, indent=2))).streets) == len(STREETS)


def test_doubtful_parishes_of_streets_get_a_warning(read):
    far_apart = [street(50, -4, 9, town="Newton", county="Devon"), street(56, -3, 5, town="Newton", county="Fife")]
    _, parishes, (unnamed, namesakes) = read([*far_apart, street(51, -1, 1)])
    assert parishes.names == ("Newton", "Unnamed")
    assert "1 of the streets have no town" in unnamed.cause and "Rename 'Newton'" in namesakes.cause


def test_the_examples_parishes_lie_at_real_distances():
    parishes = read_geography(EXAMPLE).parishes
    nearest = [sorted(parishes.kilometres(own, slice(None)))[1] for own in range(len(parishes))]
    assert len(parishes) == 88 and min(nearest) > 3 and max(nearest) < 6


@pytest.fixture
def moves(tmp_path):
    def moves(prop, rows):
        (tmp_path / prop.folder).mkdir(parents=True)
        (tmp_path / prop.folder / "all.txt").write_text(f"YEAR\t1850\nDATA\n{rows}\n")
        parsed = parse(tmp_path, [prop])
        assert (parsed.faults, parsed.warnings) == ([], [])
        return parsed.tables

    return moves


def test_distances_may_have_their_unit_and_be_long(moves):
    tables = moves(MOVE_DISTANCE, "<5 km\t50\n5-199km\t30\n200 to 1499 kilometres\t15\n1500+\t5")
    assert band_starts(tables[0]).tolist() == [0, 5, 200, 1500, float("inf")]
    assert tables[0].values[:, 0] == pytest.approx([0.5, 0.3, 0.15, 0.05]) and implausible(tables) == []


@pytest.mark.parametrize(
    ("prop", "rows", "words"),
    [
        (MOVE_RATE, "0-19\t0.1\n20+\t0.7", "people aged 20+ move 0.7 times a year"),
        (MOVE_DISTANCE, "0-99\t0.2\n100+\t0.8", "80% of the moves are of 100 km or more"),
    ],
)
def test_implausible_moves(moves, prop, rows, words):
    (warning,) = implausible(moves(prop, rows))
    assert words in warning.cause


def test_moves_that_the_parishes_cannot_serve(moves, read):
    tables = moves(MOVE_RATE, "0+\t0.05") + moves(MOVE_DISTANCE, "0-4\t0\n5-9\t0.25\n10+\t0.75")
    two = read("name,lat,lon\nA,50,1\nB,50.1,1").parishes  # 11 km apart.
    one = read("name,lat,lon,population\nA,50,1,5\nB,50.1,1,0").parishes
    for parishes, local_lives, reason in (
        (two, False, "local_lives is false"),
        (NO_PARISHES, True, "annotations/geography has no files"),
        (one, True, "everyone lives in one parish"),
    ):
        assert list(map(str, doubts_of_moves(tables, parishes, local_lives))) == [
            f"{folder}: these tables have no effect, because {reason}." for folder in ("moves/rate", "moves/distance")
        ]
        assert doubts_of_moves([], parishes, local_lives) == []
    (doubt,) = doubts_of_moves(tables, two, local_lives=True)
    assert doubt.cause.startswith("row 5-9 has 25.0% of the moves, but no two parishes are that far apart")
