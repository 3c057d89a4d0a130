"""Copies of the example with other seasons and crises."""

import shutil

from tests.support.paths import EXAMPLE
from valipop_core import simulate
from valipop_core.inputs import properties as props

REAL_WEDDINGS = [0.60, 0.96, 0.54, 1.15, 1.17, 0.82, 0.65, 0.97, 0.80, 1.08, 0.91, 2.35]
REAL_WEEKDAYS = [25, 14, 8, 21, 2, 23, 7]


def write_season(inputs, prop, weights, year=1860):
    (inputs / prop.folder).mkdir(exist_ok=True)
    rows = "".join(f"{row}\t{weight}\n" for row, weight in enumerate(weights, 1))
    (inputs / prop.folder / f"{year}.txt").write_text(f"YEAR\t{year}\nDATA\n{rows}")


def write_crises(inputs, *lines):
    (inputs / props.CRISES.folder).mkdir(exist_ok=True)
    (inputs / props.CRISES.folder / "all.csv").write_text("\n".join(lines) + "\n")


def flat_example(folder):
    """Without seasons or crises, and with the earliest life tables for all years."""
    inputs = shutil.copytree(EXAMPLE, folder / "inputs")
    for prop in (*props.SEASONS, props.CRISES):
        shutil.rmtree(inputs / prop.folder)
    for path in (path for prop in props.LIFETABLES for path in props.files_of(prop, inputs)[1:]):
        path.unlink()
    return inputs


def from_1860(inputs, size, years, **keys):
    start = {"initial_population": "structure", "t0": "1860-01-01", "tE": f"{1860 + years}-01-01", "seed": 1}
    lives = {"min_gestation_period": "P266D", "min_birth_spacing": "P300D", "separation_model": "yearly"}
    return simulate(inputs, t0_pop_size=size, **start | lives | keys)
