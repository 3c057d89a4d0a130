"""Which rows of a structure or its scaling apply in a year, and what the scaling does to each bin."""

import numpy as np
import pandas as pd

from valipop_core.inputs.structure_files import ANY
from valipop_core.numerics.arrays import Array


def latest_by(rows: pd.DataFrame, year: float) -> pd.DataFrame:
    """Those of the last year_start that is not after the year, and those without one."""
    years = rows["year_start"]
    return rows[(years == years[years <= year].max()) | np.isinf(years)]


def scaling_of(cells: pd.DataFrame, factors: pd.DataFrame) -> Array:
    """A row that covers part of a bin scales that part. Rows that name different columns multiply."""
    bins, product = cells.reset_index(drop=True).reset_index(names="cell").assign(all=0), np.ones(len(cells))
    for _, rows in factors.groupby([factors["sex"] == ANY, factors["location"] == ANY, "year_start"]):
        named = [column for column in ("sex", "location") if rows[column].iloc[0] != ANY]
        pairs = bins.merge(rows.assign(all=0), on=["all", *named], suffixes=("", "_of_factor"))
        start = np.maximum(pairs["age_start"], pairs["age_start_of_factor"])
        end = np.minimum(pairs["age_end"], pairs["age_end_of_factor"])
        covered = np.maximum(end - start, 0) / (pairs["age_end"] - pairs["age_start"])
        unscaled = (1 - np.bincount(pairs["cell"], covered, len(cells))).round(12)
        product *= unscaled + np.bincount(pairs["cell"], covered * pairs["value_of_factor"], len(cells))
    return product
