"""The arrays behind the contingency tables, which the population and the projection fill alike."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from valipop_core.config.settings import TableSettings
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import PARTNERING
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import MAX_AGE, day_number, year_of
from valipop_core.population.columns import People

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
    oldest: int
    """The last year of age that ends before untracking."""

    @classmethod
    def of(cls, settings: TableSettings, rates: Rates, people: People) -> "Frame":
        # The projection needs a 1 January on which the founders are there, and any surplus has left.
        ready = people.founded_on if people.founded_on != NEVER else day_number(settings.tS) + 1
        ready = day_number(settings.t0) if settings.exact_t0_size else ready
        first = max(settings.t0.year - settings.ct_tree_stepback, year_of(ready - 1) + 1)
        oldest = MAX_AGE if settings.untracking_age is None else int(settings.untracking_age) - 1
        bands = sorted({band for table in rates[PARTNERING].tables for band in table.columns})
        # Someone who reaches an age in December has it until December of the next year.
        return cls(range(first, settings.tE.year - 1), bands, settings.separation_model == "per_birth", oldest)

    def zeros(self) -> Counts:
        rows, children = (len(self.years), MAX_AGE + 1), MOST_CHILDREN + 1
        shapes = (2, 2), (children, MOST_IN_A_YEAR + 1), (len(self.bands) + 1,), (2, children, 3)
        return Counts(*(np.zeros(rows + shape) for shape in shapes))

    def band_of_column(self, partnering: Table) -> Array:
        return np.array([self.bands.index(column) for column in partnering.columns])
