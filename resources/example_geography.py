"""An invented island in the open Atlantic: eight towns, with villages between them."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from valipop_core.numerics.randomness import luck, stream

# Each town's county, postcode area, kilometres east and north of the island's middle, and streets.
TOWNS = {
    "Aldermouth": ("Westmark", "AL", -24, -6, 96),
    "Brackenford": ("Midvale", "BR", -2, 2, 80),
    "Corrowick": ("Eastholm", "CW", 22, 9, 64),
    "Dunhallow": ("Norland", "DH", -9, 23, 48),
    "Elvanbridge": ("Midvale", "EB", 7, -20, 48),
    "Farrowby": ("Norland", "FB", 13, 27, 32),
    "Glenmarrow": ("Westmark", "GM", -17, -26, 32),
    "Hestervoe": ("Eastholm", "HV", 29, -14, 32),
}
QUARTERS = ("Old Town", "Northside", "Southside", "Millfield")
VILLAGE_STARTS = ("Ash", "Birk", "Cold", "Fern", "Hazel", "Long", "Moss", "Rush", "Stone", "Thorn")
VILLAGE_ENDS = ("burn", "cote", "dale", "garth", "holt", "mere", "stead", "thwaite")
ROAD_STARTS = ("Church", "Mill", "Market", "Station", "Bridge", "School", "Orchard", "Quarry", "Well", "Forge", "Park")
ROAD_ENDS = ("Street", "Road", "Lane", "Row", "Brae", "Terrace", "Wynd")
ROADS = [f"{start} {end}" for start, end in product(ROAD_STARTS, ROAD_ENDS)]
VILLAGE_STREETS = 4
ISLAND_RADIUS = 38
MIDDLE = (48.0, -25.0)
KM_PER_DEGREE = np.array([111.2, 111.2 * np.cos(np.radians(MIDDLE[0]))])


def sunflower(count: int, radius: float) -> Iterator[tuple[float, float]]:
    """Points spread evenly over a disc, by Vogel's spiral."""
    for i in range(count):
        distance, angle = radius * np.sqrt((i + 0.5) / count), i * np.pi * (3 - np.sqrt(5))
        yield distance * np.cos(angle), distance * np.sin(angle)


def neighbourhoods() -> Iterator[tuple[str, str, list[tuple[float, float]]]]:
    """Each quarter or village, with its post town and the places of its streets."""
    for town, (_, _, east, north, streets) in TOWNS.items():
        places = [(east + x, north + y) for x, y in sunflower(streets, 0.35 * np.sqrt(streets))]
        size = streets // len(QUARTERS)
        outer = sorted(places[size:], key=lambda place: -place[1])
        for quarter, part in zip(
            QUARTERS, (places[:size], outer[:size], outer[-size:], outer[size:-size]), strict=True
        ):
            yield quarter, town, part
    villages = ["".join(parts) for parts in product(VILLAGE_STARTS, VILLAGE_ENDS)]
    for village, (x0, y0) in zip(villages, sunflower(len(villages), ISLAND_RADIUS), strict=True):
        town = min(TOWNS, key=lambda name: np.hypot(TOWNS[name][2] - x0, TOWNS[name][3] - y0))
        yield village, town, [(x0 + x, y0 + y) for x, y in sunflower(VILLAGE_STREETS, 1.2)]


def areas() -> Iterator[dict[str, Any]]:
    districts = dict.fromkeys(TOWNS, 0)
    for suburb, town, places in neighbourhoods():
        districts[town] += 1
        draws = luck(np.arange(len(ROADS), dtype=np.uint64), stream(0, f"{suburb}, {town}"))
        for i, (road, (east, north)) in enumerate(zip(np.argsort(draws), places, strict=False)):
            half = np.array([0.25 + 0.4 * draws[i], 0.25 + 0.4 * draws[-i - 1]])
            low, high = (MIDDLE + (np.array([north, east]) + side * half) / KM_PER_DEGREE for side in (-1, 1))
            unit = f"{1 + i % 9}{'ABDEFGHJ'[road % 8]}{'LNPQRSTUWXYZ'[road % 12]}"
            yield {
                "road": ROADS[road],
                "suburb": suburb,
                "town": town,
                "county": TOWNS[town][0],
                "postcode": f"{TOWNS[town][1]}{districts[town]} {unit}",
                "boundingbox": [round(float(degrees), 4) for degrees in (low[0], high[0], low[1], high[1])],
            }


def write_geography(root: Path) -> None:
    path = root / "annotations/geography/island.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("[\n" + ",\n".join(map(json.dumps, areas())) + "\n]\n", encoding="utf-8")
