"""A finished run from the UN's tables beside the UN's own population at its end.

Usage: python benchmarks/countries.py RUN_DIR INPUT_DIR FIRST_YEAR LAST_YEAR
"""

import sys
from datetime import date
from pathlib import Path

import numpy as np

from valipop_core.inputs.properties import STRUCTURE
from valipop_core.inputs.structure_files import read_cells
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.storage.population import read_population


def main(run: Path, input_dir: Path, first: int, last: int) -> None:
    cells = read_cells(STRUCTURE, input_dir)
    assert cells is not None, f"{input_dir} has no structure"
    start, end = (cells[cells["year_start"] == year].groupby("age_start")["value"].sum() for year in (first, last))
    people = read_population(run / "population/people.parquet", run / "population/partnerships.parquet").people
    day = day_number(date(last, 1, 1))
    ages = age_on(people.birth_date[people.present_on(day)], day - 1)
    total = len(ages) / people.from_structure.sum() * start.sum()
    shares = np.histogram(ages, [*end.index, np.inf])[0] / len(ages)
    gaps = 100 * (shares - end / end.sum())
    worst = gaps.abs().idxmax()
    print(f"{len(ages):,} alive, which stands for {total / 1e6:.2f} million")
    print(f"The UN has {end.sum() / 1e6:.2f} million: {total / end.sum() - 1:+.1%}")
    print(f"The furthest age share is that from {worst:g}: {gaps[worst]:+.2f} points")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
