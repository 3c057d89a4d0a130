"""The example's household tables: service and lodging die out, and living alone takes their place."""

import numpy as np
from example_tables import Folder

from valipop_core.inputs.properties import WAYS_OF_LIVING

AGES = ("0-14", "15-19", "20-24", "25-34", "35-44", "45-64", "65+")
# Invented percentages of servants, lodgers and people who live alone, before and after the change.
BEFORE = {
    "female": [(0, 0, 0), (20, 4, 0), (20, 6, 1), (18, 6, 2), (14, 6, 6), (8, 7, 8), (0, 7, 25)],
    "male": [(0, 0, 0), (10, 7, 0), (10, 22, 1), (10, 22, 3), (8, 28, 5), (3, 24, 10), (0, 12, 18)],
}
AFTER = {
    "female": [(0, 0, 0), (0, 3, 1), (0, 10, 15), (0, 5, 40), (0, 2, 50), (0, 1, 60), (0, 1, 75)],
    "male": [(0, 0, 0), (0, 3, 1), (0, 12, 15), (0, 8, 40), (0, 6, 55), (0, 4, 65), (0, 2, 75)],
}


def write_households(root: Folder) -> None:
    for sex, year in ((sex, year) for sex in BEFORE for year in range(1860, 1981, 30)):
        progress = 1 / (1 + np.exp((1945 - year) / 15))
        away = ((1 - progress) * np.array(BEFORE[sex]) + progress * np.array(AFTER[sex])).round() / 100
        rows = zip(AGES, np.column_stack([1 - away.sum(axis=1), away]), strict=True)
        source = "an invented shift from service and lodging to living alone"
        root.write(f"annotations/household/{sex}/{year}.txt", year, source, rows, WAYS_OF_LIVING)
