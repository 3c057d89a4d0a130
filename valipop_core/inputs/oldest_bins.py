"""A structure's open or wide last bin, whose people thin out with age as the life table says."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from valipop_core.inputs.periods import nearest_table
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE
from valipop_core.inputs.tables import AGES, Table
from valipop_core.numerics.arrays import Array

_WIDE, _OLD = 10, 90
"""A last bin thins out if it is more than _WIDE years wide, and ends after the age _OLD."""
_PIECE = 5
_NOBODY = 1e-6
"""A piece with a smaller share of the bin's people is left out."""


def with_oldest_thinned(cells: pd.DataFrame, input_dir: Path, start: date) -> pd.DataFrame:
    """Each such bin becomes bins of five years. `cells` are one year's, in order of location, sex and age."""
    is_last = ~cells.duplicated(["location", "sex"], keep="last")
    wide = is_last & (cells["age_end"] - cells["age_start"] > _WIDE) & (cells["age_end"] > _OLD)
    if not wide.any():
        return cells
    from valipop_core.inputs.parse import parse  # pandera is slow to import.

    parts = [cells[~wide]]
    for sex, prop in (("F", FEMALE_LIFETABLE), ("M", MALE_LIFETABLE)):
        # The stage that parses the life tables reports their faults.
        own, tables = cells[wide & (cells["sex"] == sex)], parse(input_dir, [prop]).tables
        for _, alike in own.groupby(["age_start", "age_end"]):
            parts += _pieces(alike, nearest_table(tables, start)) if tables else [alike]
    return pd.concat(parts).sort_values(["location", "sex", "age_start"], ignore_index=True)


def _pieces(bins: pd.DataFrame, lifetable: Table) -> list[pd.DataFrame]:
    low, high = bins["age_start"].iloc[0], bins["age_end"].iloc[0]
    edges = np.append(np.arange(low, high, _PIECE), high)
    shares = np.diff(_years_lived_from(int(low), edges, lifetable))
    return [
        bins.assign(age_start=first, age_end=end, value=bins["value"] * share)
        for first, end, share in zip(edges[:-1], edges[1:], shares / shares.sum(), strict=True)
        if share > _NOBODY * shares.sum()
    ]


def _years_lived_from(age: int, until: Array, lifetable: Table) -> Array:
    """For each who reaches `age`. It counts from there, since a table may let nobody reach it from birth."""
    dying = lifetable.by_age[age:-1, 0]
    reaching = np.cumprod(np.append(1, 1 - dying[:-1]))
    return np.asarray(np.interp(until, AGES[age:], np.append(0, np.cumsum(reaching * (1 - dying / 2)))))
