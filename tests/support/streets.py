"""A file of streets for the example's island, whose own geography is a table of parishes."""

import json
from functools import cache
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from tests.support.paths import EXAMPLE
from valipop_core.inputs.geography import read_geography

PARISHES, STREET_FILE = "annotations/geography/parishes.csv", "annotations/geography/island.json"
_ROADS = [" ".join(words) for words in product(("Mill", "Church", "Well", "Park"), ("Lane", "Road", "Row"))]
_QUARTERS = ("Old Town", "Northside", "Southside", "Millfield")


def _streets():
    """One for each hundred people. Only towns have quarters."""
    random = np.random.default_rng(0)
    for district, parish in enumerate(pd.read_csv(EXAMPLE / PARISHES, comment="#").itertuples()):
        for number in range(count := parish.population // 100):
            middle = np.array([parish.latitude, parish.longitude]) + random.uniform(-0.008, 0.008, 2)
            yield {
                "road": _ROADS[number % len(_ROADS)],
                "suburb": _QUARTERS[number // len(_ROADS)] if count > len(_ROADS) else None,
                "town": parish.name,
                "county": parish.county,
                "postcode": f"AL{district} {number}AB",
                "boundingbox": (middle[:, None] + [-0.005, 0.005]).ravel().round(4).tolist(),
            }


def with_streets(inputs):
    """Puts the streets in place of the parishes, in a copy of the example."""
    (inputs / PARISHES).unlink(missing_ok=True)
    (inputs / STREET_FILE).parent.mkdir(parents=True, exist_ok=True)
    (inputs / STREET_FILE).write_text("[\n" + ",\n".join(map(json.dumps, _streets())) + "\n]\n", "utf-8")
    return inputs


@cache
def island_with_streets():
    with TemporaryDirectory() as folder:
        return read_geography(with_streets(Path(folder)))
