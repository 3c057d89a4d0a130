"""An invented island in the open Atlantic: eight towns and eighty villages, each of which is a parish."""

import json
import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from example_tables import Folder

from valipop_core.numerics.randomness import luck, stream

# Each town's county, postcode area, rough kilometres east and north of the island's middle, and streets.
TOWNS = {
    "Aldermouth": ("Westmark", "AL", -20, -4, 48),
    "Brackenford": ("Midvale", "BR", -1, 1, 40),
    "Corrowick": ("Eastholm", "CW", 14, 6, 32),
    "Dunhallow": ("Norland", "DH", -8, 14, 24),
    "Elvanbridge": ("Midvale", "EB", 4, -13, 24),
    "Farrowby": ("Norland", "FB", 8, 17, 16),
    "Glenmarrow": ("Westmark", "GM", -11, -16, 16),
    "Hestervoe": ("Eastholm", "HV", 18, -9, 16),
}
QUARTERS = ("Old Town", "Northside", "Southside", "Millfield")
VILLAGE_STARTS = ("Ash", "Birk", "Cold", "Fern", "Hazel", "Long", "Moss", "Rush", "Stone", "Thorn")
VILLAGE_ENDS = ("burn", "cote", "dale", "garth", "holt", "mere", "stead", "thwaite")
ROAD_STARTS = ("Church", "Mill", "Market", "Station", "Bridge", "School", "Orchard", "Quarry", "Well", "Forge", "Park")
ROAD_ENDS = ("Street", "Road", "Lane", "Row", "Brae", "Terrace", "Wynd")
ROADS = [f"{start} {end}" for start, end in product(ROAD_STARTS, ROAD_ENDS)]
VILLAGES = ["".join(parts) for parts in product(VILLAGE_STARTS, VILLAGE_ENDS)]
VILLAGE_STREETS = range(3, 11)
ISLAND_RADIUS = 25
MIDDLE = (48.0, -25.0)
KM_PER_DEGREE = np.array([111.2, 111.2 * np.cos(np.radians(MIDDLE[0]))])


def sunflower(count: int, radius: float) -> Iterator[tuple[float, float]]:
    """Points spread evenly over a disc, by Vogel's spiral."""
    for i in range(count):
        distance, angle = radius * np.sqrt((i + 0.5) / count), i * np.pi * (3 - np.sqrt(5))
        yield distance * np.cos(angle), distance * np.sin(angle)


def sites() -> dict[str, tuple[float, float]]:
    """Each town takes the free site that is nearest to where it should be, and the villages take the rest."""
    free, taken = list(sunflower(len(TOWNS) + len(VILLAGES), ISLAND_RADIUS)), {}
    for town, (_, _, east, north, _) in TOWNS.items():
        taken[town] = min(free, key=partial(math.dist, (east, north)))
        free.remove(taken[town])
    return taken | dict(zip(VILLAGES, free, strict=True))


def neighbourhoods() -> Iterator[tuple[str | None, str, str, list[tuple[float, float]]]]:
    """Each quarter of a town, and each village: its quarter, its parish, its post town and its streets' places."""
    site = sites()
    for town, (*_, streets) in TOWNS.items():
        places, size = streets_around(site[town], streets), streets // len(QUARTERS)
        outer = sorted(places[size:], key=lambda place: -place[1])
        for quarter, part in zip(
            QUARTERS, (places[:size], outer[:size], outer[-size:], outer[size:-size]), strict=True
        ):
            yield quarter, town, town, part
    draws = luck(np.arange(len(VILLAGES), dtype=np.uint64), stream(0, "streets of a village"))
    for village, draw in zip(VILLAGES, draws, strict=True):
        post_town = min(TOWNS, key=lambda town: math.dist(site[town], site[village]))
        yield None, village, post_town, streets_around(site[village], VILLAGE_STREETS[int(draw * len(VILLAGE_STREETS))])


def streets_around(site: tuple[float, float], count: int) -> list[tuple[float, float]]:
    return [(site[0] + x, site[1] + y) for x, y in sunflower(count, 0.25 * np.sqrt(count))]


def areas() -> Iterator[dict[str, Any]]:
    districts = dict.fromkeys(TOWNS, 0)
    for suburb, parish, town, places in neighbourhoods():
        districts[town] += 1
        draws = luck(np.arange(len(ROADS), dtype=np.uint64), stream(0, f"{suburb}, {parish}"))
        for i, (road, (east, north)) in enumerate(zip(np.argsort(draws), places, strict=False)):
            half = np.array([0.25 + 0.4 * draws[i], 0.25 + 0.4 * draws[-i - 1]])
            low, high = (MIDDLE + (np.array([north, east]) + side * half) / KM_PER_DEGREE for side in (-1, 1))
            unit = f"{1 + i % 9}{'ABDEFGHJ'[road % 8]}{'LNPQRSTUWXYZ'[road % 12]}"
            yield {
                "road": ROADS[road],
                "suburb": suburb,
                "town": parish,
                "county": TOWNS[town][0],
                "postcode": f"{TOWNS[town][1]}{districts[town]} {unit}",
                "boundingbox": [round(float(degrees), 4) for degrees in (low[0], high[0], low[1], high[1])],
            }


def write_geography(root: Folder) -> None:
    root.write_lines("annotations/geography/island.json", ["[", ",\n".join(map(json.dumps, areas())), "]"])
