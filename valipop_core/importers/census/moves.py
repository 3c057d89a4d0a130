"""How often people move to another parish, and how far.

A census shows only where each was born, after any number of moves. So the rates keep their usual shape by age, and two
levels are fitted to drafts: that of families, which shows in the children who were born in their parish, and that of
the young, which shows in the adults.
"""

import math

import numpy as np
import pandas as pd

from valipop_core.geography.neighbours import neighbours_in
from valipop_core.geography.parishes import Parishes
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
        self.real = _from_birthplaces(district.people)
        shares = self.real + _FEWEST_MOVERS * USUAL_DISTANCES.values[:, 0]
        self.shares = shares / shares.sum()

    def write(self, conversion: Conversion) -> None:
        shares = pd.DataFrame(self.shares, bands(USUAL_DISTANCES.row_low.tolist()))
        self.add(conversion, props.MOVE_DISTANCE, shares, f"from {self.real.sum():,} adults' birthplaces")

    def correct(self, draft: pd.DataFrame) -> None:
        made = _from_birthplaces(places.with_distances(draft, self.district.parishes))
        shares = self.shares
        if min(self.real.sum(), made.sum()) >= _FEWEST_MOVERS:
            shares = shares * (self.real / self.real.sum() + _CHANCE) / (made / made.sum() + _CHANCE)
        if (reach := _reach(self.district.parishes, draft)).any():
            # A band cannot have most of the moves if few people have a neighbour in it.
            shares = np.minimum(shares / shares.sum(), reach * (1 + reach) / 2) + _CHANCE**2 * reach
            self.shares = shares / shares.sum()


def _reach(parishes: Parishes, census: pd.DataFrame) -> Array:
    """The share of the people who have an inhabited parish in each band of distance."""
    people = census["parish"].value_counts(normalize=True).reindex(parishes.names, fill_value=0).to_numpy()
    near = neighbours_in(parishes, np.flatnonzero(people))
    origin, band = np.unique([near.origin, _band_of(near.kilometres)], axis=1)
    return np.bincount(band, people[origin], len(USUAL_DISTANCES.rows))


def _from_birthplaces(people: pd.DataFrame) -> Array:
    kilometres = places.adults_distances(people)
    return np.bincount(_band_of(kilometres[kilometres > 0].to_numpy()), minlength=len(USUAL_DISTANCES.rows))


def _band_of(kilometres: Array) -> Array:
    return np.asarray(USUAL_DISTANCES.row_low.searchsorted(kilometres, "right") - 1)
