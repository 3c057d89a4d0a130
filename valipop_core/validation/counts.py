"""The arrays behind the contingency tables, which the population and the projection fill alike."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from valipop_core.config.settings import TableSettings
from valipop_core.foundation.arrays import Array
from valipop_core.foundation.dates import MAX_AGE
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import PARTNERING
from valipop_core.inputs.tables import Table

MOST_CHILDREN = 5
"""The column 5+."""
MOST_IN_A_YEAR = 4
NOT_AT_RISK, STAYED, SEPARATED = range(3)


class Counts(NamedTuple):
    """People by the year in which they reach an age, that age, and what happens before the next birthday."""

    deaths: Array
    """Then by sex (men second) and by whether they die."""
    births: Array
    """Women by earlier children and by children born."""
    partners: Array
    """Women by a new partner's age band, with those who have none last."""
    separations: Array
    """Women by whether they give birth, by children in their partnership, and by its outcome."""


@dataclass(frozen=True)
class Frame:
    """What the tables of one run span."""

    years: range
    bands: list[str]
    per_birth: bool

    @classmethod
    def of(cls, settings: TableSettings, rates: Rates) -> "Frame":
        first = max(settings.t0.year - settings.ct_tree_stepback, settings.tS.year + 1)
        bands = sorted({band for table in rates[PARTNERING].tables for band in table.columns})
        # Someone who reaches an age in December has it until December of the next year.
        return cls(range(first, settings.tE.year - 1), bands, settings.separation_model == "per_birth")

    def zeros(self) -> Counts:
        rows, children = (len(self.years), MAX_AGE + 1), MOST_CHILDREN + 1
        shapes = (2, 2), (children, MOST_IN_A_YEAR + 1), (len(self.bands) + 1,), (2, children, 3)
        return Counts(*(np.zeros(rows + shape) for shape in shapes))

    def band_of_column(self, partnering: Table) -> Array:
        return np.array([self.bands.index(column) for column in partnering.columns])
