"""An invented island in the open Atlantic: eight towns and eighty villages, each of which is a parish."""

import math
from functools import partial
from itertools import product

import numpy as np
from example_tables import Folder, sunflower

from valipop_core.numerics.randomness import luck, stream

# Each town's county, rough kilometres east and north of the island's middle, and people.
TOWNS = {
    "Aldermouth": ("Westmark", -20, -4, 4800),
    "Brackenford": ("Midvale", -1, 1, 4000),
    "Corrowick": ("Eastholm", 14, 6, 3200),
    "Dunhallow": ("Norland", -8, 14, 2400),
    "Elvanbridge": ("Midvale", 4, -13, 2400),
    "Farrowby": ("Norland", 8, 17, 1600),
    "Glenmarrow": ("Westmark", -11, -16, 1600),
    "Hestervoe": ("Eastholm", 18, -9, 1600),
}
VILLAGE_STARTS = ("Ash", "Birk", "Cold", "Fern", "Hazel", "Long", "Moss", "Rush", "Stone", "Thorn")
VILLAGE_ENDS = ("burn", "cote", "dale", "garth", "holt", "mere", "stead", "thwaite")
VILLAGES = ["".join(parts) for parts in product(VILLAGE_STARTS, VILLAGE_ENDS)]
VILLAGE_PEOPLE = range(300, 1001, 100)
MIDDLE, RADIUS = (48.0, -25.0), 25


def sites() -> dict[str, tuple[float, float]]:
    """Each town takes the free site that is nearest to where it should be, and the villages take the rest."""
    free, taken = list(sunflower(len(TOWNS) + len(VILLAGES), RADIUS)), {}
    for town, (_, east, north, _) in TOWNS.items():
        taken[town] = min(free, key=partial(math.dist, (east, north)))
        free.remove(taken[town])
    return taken | dict(zip(VILLAGES, free, strict=True))


def write_geography(root: Folder) -> None:
    """A village lies in the county of the nearest town."""
    site, draws = sites(), luck(np.arange(len(VILLAGES), dtype=np.uint64), stream(0, "streets of a village"))
    people = {town: figures[-1] for town, figures in TOWNS.items()}
    people |= {
        name: VILLAGE_PEOPLE[int(draw * len(VILLAGE_PEOPLE))] for name, draw in zip(VILLAGES, draws, strict=True)
    }
    nearest = {name: min(TOWNS, key=lambda town: math.dist(site[town], place)) for name, place in site.items()}
    root.write_parishes(MIDDLE, ((name, *site[name], people[name], TOWNS[nearest[name]][0]) for name in site))
