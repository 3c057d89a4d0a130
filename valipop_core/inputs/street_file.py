"""Reads the streets of a geography file, in the layout of ValiPop's documentation or that of its program."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.geography.earth import EARTH_RADIUS_KM
from valipop_core.limits import MAX_GEOGRAPHY_BYTES
from valipop_core.reading.numerals import parse_number
from valipop_core.reading.text import plain, read_json_text, read_text

STREET_COLUMNS = pa.schema(
    dict.fromkeys(("road", "suburb", "town", "county", "postcode"), pa.string())
    | dict.fromkeys(("latitude", "longitude", "south", "north", "west", "east"), pa.float64())
    | dict.fromkeys(("abodes", "numbering_offset"), pa.int64())
)

_ABODES_PER_KM = 500
_MOST_ABODES = 10**9
_BATCH = 50_000
# OpenStreetMap calls a town a city or a village, by its size.
_KEYS_OF_PARTS = (("road",), ("suburb",), ("town", "city", "village"), ("county",), ("postcode",))
_START, _BETWEEN, _END = re.compile(r"\s*\[\s*"), re.compile(r"\s*,\s*"), re.compile(r"\s*\]\s*")


def read_streets(path: Path, file: str) -> tuple[pa.Table, list[Fault]]:
    """The streets and the warnings."""
    streets, areas = _read_streets(path, file)
    if len(streets) == 0:
        raise refusal(file, None, "no area has any abodes, so nobody could be housed.")
    cause = f"{areas - len(streets):,} of {areas:,} areas have no abodes or are marked as errors, and are left out."
    return streets, [Fault(file, None, cause)] * (len(streets) < areas)


def _read_streets(path: Path, file: str) -> tuple[pa.Table, int]:
    """Also gives the number of areas. Streets go into Arrow by batches, since a national file has millions."""
    batches, rows, number = [], [], 0
    faults: list[Fault] = []
    for number, (line, area) in enumerate(_areas(path, file), start=1):
        try:
            rows += _street(area)
        except ValueError as error:
            faults.append(Fault(file, line, f"area {number}: {error}"))
        if len(rows) == _BATCH:
            batches.append(_as_batch(rows))
            rows = []
    if faults:
        raise InputError(first_few(faults, len(faults)))
    return pa.Table.from_batches([*batches, *([_as_batch(rows)] if rows else [])], STREET_COLUMNS), number


def _as_batch(rows: list[tuple[Any, ...]]) -> pa.RecordBatch:
    return pa.record_batch(list(map(list, zip(*rows, strict=True))), schema=STREET_COLUMNS)


def _areas(path: Path, file: str) -> Iterator[tuple[int, Any]]:
    """Each element of the file's list with its line. They are decoded one by one to keep both line and memory."""
    text, decoder = read_text(path, file, MAX_GEOGRAPHY_BYTES), json.JSONDecoder(object_pairs_hook=_in_lower_case)
    line, counted, gap = 1, 0, _START.match(text)
    while gap:
        line, counted = line + text.count("\n", counted, gap.end()), gap.end()
        try:
            area, end = decoder.raw_decode(text, gap.end())
        except (ValueError, RecursionError):
            break
        yield line, area
        if _END.fullmatch(text, end):
            return
        gap = _BETWEEN.match(text, end)
    read_json_text(path, file, MAX_GEOGRAPHY_BYTES)  # This names whatever is wrong with the JSON itself.
    raise refusal(file, 1, 'a geography is a list of one or more areas, such as [{"road": ..., "boundingbox": ...}].')


def _in_lower_case(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """The program's layout has both boundingbox and boundingBox, and reads the second."""
    found = {key.lower(): value for key, value in pairs}
    return found | {key.lower(): value for key, value in pairs if key == "boundingBox" and value}


def _street(area: Any) -> list[tuple[Any, ...]]:
    """One row of STREET_COLUMNS, or none where nobody can live."""
    if not isinstance(area, dict):
        raise ValueError(f"{_shown(area)} is not an object in braces.")
    if area.get("error") not in (None, "none", ""):
        return []
    south, north, west, east = box = _box(area)
    abodes = _count(area, "maximumNumberOfAbodes", round(_ABODES_PER_KM * _kilometres(south, west, north, east)))
    row = (*_parts(area), *_centre(area, *box), *box, abodes, _count(area, "numberingOffset", 0))
    return [row] if abodes else []


def _parts(area: dict[str, Any]) -> list[str | None]:
    nested, parts = _inside(area, "address"), []
    for keys in _KEYS_OF_PARTS:
        value = next((place[key] for key in keys for place in (area, nested) if place.get(key) not in (None, "")), "")
        if isinstance(value, bool | list | dict):
            raise ValueError(f"{keys[0]} is {_shown(value)}, but should be text.")
        text = " ".join(plain(str(value)).split())
        if not text.isprintable() and re.search(r"[\x00-\x1f\ud800-\udfff]", text):
            raise ValueError(f"{keys[0]} is {text!a}, which holds a damaged character.")
        parts.append(text or None)
    if not any(parts[:4]):
        raise ValueError("it has no road, suburb, town or county, so it gives no address.")
    return parts


def _box(area: dict[str, Any]) -> tuple[float, float, float, float]:
    corners = given = area.get("boundingbox")
    if isinstance(corners, dict):
        low, high = _inside(corners, "bottomleft"), _inside(corners, "topright")
        given = [low.get("lat"), high.get("lat"), low.get("lon"), high.get("lon")]
    if not isinstance(given, list) or len(given) != 4:
        raise ValueError("it needs a boundingbox of four numbers: south, north, west, east.")
    south, north = _degrees(given[0], "latitude"), _degrees(given[1], "latitude")
    west, east = _degrees(given[2], "longitude"), _degrees(given[3], "longitude")
    # A box that crosses the 180th meridian has the larger longitude in the west.
    if south > north or north - south > 10 or (east - west) % 360 > 90:
        raise ValueError(f"the box {given} cannot be a street's. Its order is south, north, west, east.")
    return south, north, west, east


def _centre(area: dict[str, Any], south: float, north: float, west: float, east: float) -> tuple[float, float]:
    centroid = _inside(_inside(area, "details"), "centroid")
    if "lat" in centroid or "lon" in centroid:
        return _degrees(centroid.get("lat"), "latitude"), _degrees(centroid.get("lon"), "longitude")
    return (south + north) / 2, (west + (east - west) % 360 / 2 + 180) % 360 - 180


def _inside(area: dict[str, Any], key: str) -> dict[str, Any]:
    value = area.get(key) or {}
    if not isinstance(value, dict):
        raise ValueError(f"{key} is {_shown(value)}, but should be an object in braces.")
    return value


def _degrees(value: Any, what: str) -> float:
    degrees, limit = _number(value, f"a {what}"), 90 if what == "latitude" else 180
    if not -limit <= degrees <= limit:
        raise ValueError(f"the {what} {_shown(value)} is not between -{limit} and {limit} degrees.")
    return degrees


def _count(area: dict[str, Any], key: str, default: int) -> int:
    count = default if area.get(key.lower()) is None else _number(area[key.lower()], key, whole=True)
    if not 0 <= count <= _MOST_ABODES or count % 1:
        raise ValueError(
            f"{key} is {_shown(area[key.lower()])}, but should be a whole number from 0 to {_MOST_ABODES:,}."
        )
    return int(count)


def _number(value: Any, what: str, whole: bool = False) -> float:
    try:
        if isinstance(value, str):
            return parse_number(value, whole)
        if not isinstance(value, bool):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{what} is {_shown(value)}, which is not a number.")


def _shown(value: Any) -> str:
    return "missing" if value is None else quoted(str(value))


def _kilometres(*degrees: float) -> float:
    """Along the great circle from one latitude and longitude to another."""
    south, west, north, east = map(math.radians, degrees)
    across = math.cos(south) * math.cos(north) * math.sin((east - west) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(math.sin((north - south) / 2) ** 2 + across), 1))
