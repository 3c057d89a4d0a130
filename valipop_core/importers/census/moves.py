"""How often people move to another parish, and how far.

A census shows only where each was born, after any number of moves. So the rates start from the usual ones, and two
levels are fitted to drafts: that of families, which shows in the children who were born in their parish, and that of
the young, which shows in the adults.

Not every table can be met: weddings move people too, children need parents to move with, and a distance needs parishes
that lie so far apart. Where a draft has not met a row, the row gives way, so that the twin's verdict can be `pass`.
"""

import math

import numpy as np
import pandas as pd

from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs.moves import USUAL_DISTANCES, USUAL_RATES
from valipop_core.inputs.properties import MOVE_DISTANCE, MOVE_RATE, Property
from valipop_core.numerics.arrays import Array
from valipop_core.transcripts.counting import bands
from valipop_core.validation.realism import places

_AGES, _KILOMETRES = (bands(table.row_low.tolist()) for table in (USUAL_RATES, USUAL_DISTANCES))
_IS_YOUNG = (USUAL_RATES.row_low >= 15) & (USUAL_RATES.row_low < 30)
_LEVELS = 0.1, 4
"""The least and the most, as multiples of the usual rates."""
_LEAST_OF_THE_YOUNG = 0.5
"""Their level, against that of infants, whose parents many of them are."""
_FEWEST_MOVERS = 30
_CHANCE = 0.01
"""Shares that are as small as this say little of each other."""
_MET, _MARGIN = 0.02, 0.05
"""A row that is further than the first share from its due gives way, and by the second share more."""


class MoveRates(Lesson):
    subject, needs = "how often people move", ("birthplace", "parish")

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.levels = np.ones(len(_AGES))

    def write(self, conversion: Conversion) -> None:
        rates = pd.DataFrame(USUAL_RATES.values[:, 0] * self.levels, _AGES)
        children, young = (f"{rates.iloc[USUAL_RATES.row_of_age[age], 0]:.1%}" for age in (0, 20))
        self.add(conversion, MOVE_RATE, rates, f"{children} of infants move in a year, and {young} of people of 20")

    def correct(self, draft: Draft) -> None:
        self.levels *= _giving_way(draft, MOVE_RATE, _AGES)
        if not draft.is_last:
            children, adults = (self._shortfall(mark, draft) for mark in ("children born here", "adults born here"))
            # About half of an adult's moves were made with a family.
            young = np.clip(adults**2 / children, 0.5, 2)
            self.levels = np.clip(self.levels * np.where(_IS_YOUNG, young, children), *_LEVELS)
            self.levels[_IS_YOUNG] = self.levels[_IS_YOUNG].clip(min=_LEAST_OF_THE_YOUNG * self.levels[0])

    def _shortfall(self, mark: str, draft: Draft) -> float:
        """The real moves over the draft's, if those who stay fall off as an exponential."""
        real, made = (places.MARKS[mark].of(people) for people in (self.district.people, draft.census))
        if real is None or made is None:
            return 1
        return math.log(np.clip(real, 1, 99) / 100) / math.log(np.clip(made, 1, 99) / 100)


class MoveDistances(Lesson):
    subject, needs = "how far people move", ("kilometres",)

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.real = _from_birthplaces(district.people)
        self.weights = self.real + _FEWEST_MOVERS * USUAL_DISTANCES.values[:, 0]

    def write(self, conversion: Conversion) -> None:
        shares = pd.DataFrame(self.weights / self.weights.sum(), _KILOMETRES)
        self.add(conversion, MOVE_DISTANCE, shares, f"from the birthplaces of {self.real.sum():,} adults who had moved")

    def correct(self, draft: Draft) -> None:
        self.weights *= _giving_way(draft, MOVE_DISTANCE, _KILOMETRES)
        census = places.with_distances(draft.census, self.district.parishes)
        made = _from_birthplaces(census)
        if min(self.real.sum(), made.sum()) >= _FEWEST_MOVERS and not draft.is_last:
            # Shares are of all adults. If the draft has too few in their own parish, more should be next to it.
            real, made = (
                counts / len(places.adults_distances(people))
                for counts, people in ((self.real, self.district.people), (made, census))
            )
            real[0] = max(real[0] + made.sum() - real.sum(), real[0] / 2)
            self.weights *= (real + _CHANCE) / (made + _CHANCE)


def _giving_way(draft: Draft, prop: Property, rows: list[str]) -> Array:
    """A factor for each row."""
    own = draft.tallies[draft.tallies["property"] == prop.folder]
    observed, due = own.groupby("row")[["observed", "expected"]].sum().reindex(rows, fill_value=0).to_numpy().T
    is_unmet = (np.abs(observed - due) > np.maximum(_MET * due, 2 * np.sqrt(due))) & (due > 0)
    return np.where(is_unmet, observed / np.maximum(due, 1) * (1 + _MARGIN * np.sign(observed - due)), 1)


def _from_birthplaces(people: pd.DataFrame) -> Array:
    kilometres = places.adults_distances(people)
    band = USUAL_DISTANCES.row_low.searchsorted(kilometres[kilometres > 0].to_numpy(), "right") - 1
    return np.bincount(band, minlength=len(_KILOMETRES))
