"""How much older husbands are. A census does not say when a couple wed, so all brides get the same gaps."""

import numpy as np
import pandas as pd

from valipop_core.importers.census.lesson import Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs.properties import PARTNERING
from valipop_core.numerics.arrays import Array

_WOMEN, _MEN = np.arange(15, 50), np.arange(15, 75)
_BAND, _YOUNGEST_MAN = 5, 18
_FEWEST_COUPLES = 100


class Couples(Lesson):
    subject, needs = "spouses' ages", ("relation",)

    def write(self, conversion: Conversion) -> None:
        people = self.district.people.dropna(subset="age")
        heads, wives = (
            people[people["relation"] == word].groupby("household_id")["age"].first() for word in ("head", "wife")
        )
        gaps = (heads - wives[wives <= _WOMEN[-1]]).dropna().value_counts()
        if gaps.sum() < _FEWEST_COUPLES:
            conversion.notes.append(f"could not learn {self.subject} from only {gaps.sum()} couples.")
            return
        couples = pd.DataFrame(
            [gaps.reindex(_MEN - age, fill_value=0).to_numpy() * (_MEN >= _YOUNGEST_MAN) for age in _WOMEN]
        )
        couples = couples.groupby(_bands_of(_WOMEN)).sum().T.groupby(_bands_of(_MEN)).sum().T
        mean = np.average(gaps.index, weights=gaps)
        self.add(
            conversion, PARTNERING, couples.div(couples.sum(axis=1), axis=0), f"husbands are {mean:.1f} years older"
        )


def _bands_of(ages: Array) -> list[str]:
    return [f"{low}-{low + _BAND - 1}" for low in ages // _BAND * _BAND]
