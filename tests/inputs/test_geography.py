import json
import re

import pytest

from tests.support.paths import SCOTLAND, needs_shared
from valipop_core.errors import InputError
from valipop_core.inputs.geography import read_geography

PARTS = {"road": "Rue Éloi", "suburb": None, "town": "Suva", "county": "Rewa", "postcode": "X1"}
FLAT = PARTS | {"boundingbox": [-18.11, -18.1, 178.4, 178.4]}
PROGRAM = {
    "error": "none",
    "address": PARTS,
    "boundingBox": {"bottomLeft": {"lat": -18.11, "lon": 178.4}, "topRight": {"lat": -18.1, "lon": 178.4}},
    "details": {"centroid": {"lat": -18.101, "lon": 178.4}},
    "maximumNumberOfAbodes": 64,
    "numberingOffset": 3,
}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "annotations/geography/streets.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = content if isinstance(content, str) else "[\n" + ",\n".join(map(json.dumps, content)) + "\n]"
        path.write_text(lines, encoding="utf-8")
        streets, _, warnings = read_geography(tmp_path)
        return streets.to_pylist(), warnings

    return read


def test_both_layouts(read):
    as_text = FLAT | {"boundingbox": ["-18.11", "-18.1", "178.4", "178.4"]}
    (flat, text, program), warnings = read([FLAT, as_text, PROGRAM])
    assert flat == text and not warnings and flat.items() >= PARTS.items() <= program.items()
    # A hundredth of a degree of latitude is 1.112 km, and a km holds 500 abodes.
    assert (flat["abodes"], flat["latitude"], flat["numbering_offset"]) == (556, pytest.approx(-18.105), 0)
    assert (program["abodes"], program["latitude"], program["numbering_offset"]) == (64, -18.101, 3)


def test_keys_in_any_letter_case(read):
    assert read([{key.upper(): value for key, value in PROGRAM.items()}]) == read([PROGRAM])


def test_a_street_across_the_180th_meridian(read):
    street = read([PARTS | {"boundingbox": [0, 0, 179.999, -179.997]}])[0][0]
    assert (street["abodes"], street["longitude"]) == (222, pytest.approx(-179.999))


def test_areas_where_nobody_can_live_are_left_out_with_a_warning(read):
    streets, warnings = read([FLAT, PROGRAM | {"maximumNumberOfAbodes": 0}, {"error": "Unable to geocode"}])
    assert len(streets) == 1 and "2 of 3 areas" in warnings[0].cause


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([FLAT, PARTS], "line 3: area 2: it needs a boundingbox"),
        ([FLAT | {"boundingbox": [178.4, 178.5, -18.1, -18]}], "line 2: area 1: the latitude '178.4' is not between"),
        ([FLAT | {"boundingbox": [55.1, -4.6, 55.2, -4.5]}], "Its order is south, north, west, east"),
        ([FLAT | {"boundingbox": [1, "north", 2, 3]}], "a latitude is 'north', which is not a number"),
        ([FLAT | {"boundingbox": [1, float("nan"), 2, 3]}], "the latitude 'nan'"),
        ([FLAT | {"maximumNumberOfAbodes": -1}], "should be a whole number"),
        ([FLAT | {"maximumNumberOfAbodes": 0}], "no area has any abodes"),
        ([FLAT | {"road": ["a"]}], "should be text"),
        ([FLAT | {"road": "\ud800"}], "damaged character"),
        ([{"boundingbox": FLAT["boundingbox"]}], "it gives no address"),
        ([FLAT, 7], "area 2: '7' is not an object"),
        (json.dumps([FLAT, FLAT])[:-30], "cut off"),
        (json.dumps([FLAT]) + "[]", "not valid JSON"),
        (json.dumps(FLAT), "is a list of one or more areas"),
        ("[]", "is a list of one or more areas"),
    ],
)
def test_faults(read, content, message):
    with pytest.raises(InputError, match="^annotations/geography/streets.json.*" + re.escape(message)):
        read(content)


def test_no_file_is_a_warning_and_two_are_a_fault(read, tmp_path):
    streets, _, warnings = read_geography(tmp_path)
    assert len(streets) == 0 and "addresses are left empty" in warnings[0].cause
    read([FLAT])
    (tmp_path / "annotations/geography/copy.json").write_text("[]")
    with pytest.raises(InputError, match="Keep one"):
        read_geography(tmp_path)


@needs_shared
def test_the_scottish_streets():
    areas = json.loads(next((SCOTLAND / "annotations/geography").iterdir()).read_text())
    assert read_geography(SCOTLAND)[0]["abodes"].to_pylist() == [area["maximumNumberOfAbodes"] for area in areas]
