"""How young or old a district is. A new pit village has few old people, and a sleepy port few young ones.

A twin starts as a settled population. Adults of the ages that it has too many of emigrate in the years before the
census, with their children. Nobody is brought in instead, since an immigrant has no birthplace or parents in the run.
"""

import numpy as np
import pandas as pd

from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.importers.spans import Years
from valipop_core.inputs.migrants import EMIGRATION
from valipop_core.numerics.arrays import Array
from valipop_core.population.custody import ADULT_AGE
from valipop_core.transcripts.counting import bands

_YEARS, _HIGHEST_RATE = 10, 0.1
_AGES = np.array([25, 35, 45, 55, 65])
"""The first of each band at the census. Its people were half the years younger when they left."""
_ROWS = bands([0, 10, ADULT_AGE, *(_AGES[1:] - _YEARS // 2).tolist()])
_PARENTS = 0.85 * np.array([[0.3, 0.45, 0.25, 0, 0], [0, 0.25, 0.5, 0.25, 0]])
"""For the two rows of children, the share whose parents are in each row of adults. It is set a little low, since
families have the first choice of the adults' places, and would leave none for the single."""


class AgesOfAdults(Lesson):
    subject, needs = "the ages of adults", ()

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.rates: Array | None = None

    def write(self, conversion: Conversion) -> None:
        if self.rates is None:
            return
        rates, year = pd.DataFrame(np.append(_PARENTS @ self.rates, self.rates), _ROWS), self.district.twins_year
        years, nobody = Years(year - _YEARS, year - 1), self.table(0 * rates, labelled=False)
        tables = {years: self.table(rates, labelled=False)}
        tables |= {Years(own, own): nobody for own in (years.first - 1, year)}
        for prop in EMIGRATION:
            conversion.add_tables(prop, tables)
            conversion.contents[prop.folder] = f"{self.rates.max():.1%} a year at {rates[0].idxmax()}, in {years}"

    def correct(self, draft: Draft) -> None:
        real, made = (_by_age(people) for people in (self.district.people, draft.census))
        excess = np.log(made / made.sum() / (real / real.sum()))
        chance = np.sqrt(2 / real + 2 / made)  # Most adults come in couples.
        if (np.abs(excess) > 2 * chance).any() and not draft.is_last:
            rates = (excess - excess.clip(-chance / 2, chance / 2)) / _YEARS + (0 if self.rates is None else self.rates)
            self.rates = np.minimum(rates - rates.min(), _HIGHEST_RATE)


def _by_age(census: pd.DataFrame) -> Array:
    return np.histogram(census["age"].dropna().to_numpy(float), [*_AGES, np.inf])[0] + 1
