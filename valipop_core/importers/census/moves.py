"""How often people move to another parish, and how far.

A census shows only where each was born, after any number of moves. So the rates keep their usual shape by age, and two
levels are fitted to drafts: that of families, which shows in the children who were born in their parish, and that of
the young, which shows in the adults.
"""

import math

import numpy as np
import pandas as pd

from valipop_core.geography.neighbours import neighbours_in
from valipop_core.importers.census.lesson import District, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs import properties as props
from valipop_core.inputs.moves import USUAL_DISTANCES, USUAL_RATES
from valipop_core.numerics.arrays import Array
from valipop_core.transcripts.counting import bands
from valipop_core.validation.realism import places

_IS_YOUNG = (USUAL_RATES.row_low >= 15) & (USUAL_RATES.row_low < 30)
_LEVELS = 0.1, 4
"""The least and the most, as multiples of the usual rates."""
_LEAST_OF_THE_YOUNG = 0.55
"""Weddings alone need so much, and a table that leaves no room for them cannot be met."""
_FEWEST_MOVERS = 30
_CHANCE = 0.01


class MoveRates(Lesson):
    subject, needs = "how often people move", ("birthplace", "parish")

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.families = self.young = 1.0

    def write(self, conversion: Conversion) -> None:
        rates = USUAL_RATES.values[:, 0] * np.where(_IS_YOUNG, self.young, self.families)
        contents = f"{self.families:.2f} times the usual for families, and {self.young:.2f} times at 15 to 29"
        self.add(conversion, props.MOVE_RATE, pd.DataFrame(rates, bands(USUAL_RATES.row_low.tolist())), contents)

    def correct(self, draft: pd.DataFrame) -> None:
        children, adults = (self._shortfall(mark, draft) for mark in ("children born here", "adults born here"))
        self.families = float(np.clip(self.families * children, *_LEVELS))
        # Half of an adult's moves were made with a family, and have just been corrected. Most parents are young.
        least = max(_LEAST_OF_THE_YOUNG, self.families)
        self.young = float(np.clip(self.young * adults**2 / children, least, _LEVELS[1]))

    def _shortfall(self, mark: str, draft: pd.DataFrame) -> float:
        """The real moves over the draft's, if those who stay fall off as an exponential."""
        real, made = (places.MARKS[mark].of(people) for people in (self.district.people, draft))
        if real is None or made is None:
            return 1
        return math.log(np.clip(real, 1, 99) / 100) / math.log(np.clip(made, 1, 99) / 100)


class MoveDistances(Lesson):
    subject, needs = "how far people move", ("kilometres",)

    def __init__(self, district: District) -> None:
        super().__init__(district)
        parishes = district.parishes
        self.is_possible = _by_band(neighbours_in(parishes, np.flatnonzero(parishes.size)).kilometres) > 0
        self.real = _from_birthplaces(district.people)
        self.shares = (self.real + _FEWEST_MOVERS * USUAL_DISTANCES.values[:, 0]) * self.is_possible

    def write(self, conversion: Conversion) -> None:
        if self.is_possible.any():
            shares = pd.DataFrame(self.shares / self.shares.sum(), bands(USUAL_DISTANCES.row_low.tolist()))
            self.add(conversion, props.MOVE_DISTANCE, shares, f"from {self.real.sum():,} adults' birthplaces")

    def correct(self, draft: pd.DataFrame) -> None:
        made = _from_birthplaces(places.with_distances(draft, self.district.parishes))
        if min(self.real.sum(), made.sum()) >= _FEWEST_MOVERS:
            self.shares *= (self.real / self.real.sum() + _CHANCE) / (made / made.sum() + _CHANCE)


def _from_birthplaces(people: pd.DataFrame) -> Array:
    kilometres = places.adults_distances(people)
    return _by_band(kilometres[kilometres > 0].to_numpy())


def _by_band(kilometres: Array) -> Array:
    starts = USUAL_DISTANCES.row_low
    return np.bincount(starts.searchsorted(kilometres, "right") - 1, minlength=len(starts))
