"""From central death rates to the life table's yearly probabilities."""

from math import expm1
from typing import NamedTuple

from valipop_core.importers.spans import Ages

OLD_AGE = 80
"""From here on a missing rate means that too few people were left to give one."""

_EXTREME_AGE = 95
_ROWS_THAT_CLOSE = 3
_INFANTS, _CHILDREN = Ages(0, 0), Ages(1, 4)

# Coale and Demeny's mean years lived in a group by those who die in it: a line in the infant rate (intercept,
# slope), and the constant that holds from _HIGH_INFANT_RATE on. The keys are (male, ages).
_HIGH_INFANT_RATE = 0.107
_YEARS_LIVED = {
    (False, _INFANTS): (0.053, 2.800, 0.350),
    (True, _INFANTS): (0.045, 2.684, 0.330),
    (False, _CHILDREN): (1.522, -1.518, 1.361),
    (True, _CHILDREN): (1.651, -2.816, 1.352),
}


class Deaths(NamedTuple):
    """The mortality of one group of ages, as published."""

    ages: Ages
    rate: float | None
    """Deaths out of years lived."""
    probability: float | None = None
    """Of dying in the whole group of ages, where the source gives it."""


def life_table(groups: list[Deaths], male: bool) -> dict[Ages, float]:
    """The groups run from birth to an open one, and have rates up to OLD_AGE."""
    infant_rate = groups[0].rate or 0.0
    return {group.ages: _yearly_probability(group, infant_rate, male) for group in _closed(groups)}


def _closed(groups: list[Deaths]) -> list[Deaths]:
    """Ends the table where the source runs out of people. A rate of 0 there would let them live for ever."""
    for i, (ages, rate, _) in enumerate(groups):
        if rate is None or (rate == 0 and (ages.low >= _EXTREME_AGE or ages.high is None)):
            highest = max((group.rate or 0.0 for group in groups[:i][-_ROWS_THAT_CLOSE:]), default=0.0)
            return [*groups[:i], Deaths(Ages(ages.low, None), highest)]
    return groups


def _yearly_probability(group: Deaths, infant_rate: float, male: bool) -> float:
    ages, rate, probability = group.ages, group.rate or 0.0, group.probability
    early = (male, ages) in _YEARS_LIVED
    if early and probability is None:
        intercept, slope, constant = _YEARS_LIVED[male, ages]
        lived = constant if infant_rate >= _HIGH_INFANT_RATE else intercept + slope * infant_rate
        probability = min(1.0, ages.width * rate / (1 + (ages.width - lived) * rate))
    if probability is not None and (early or ages.high == ages.low):
        return float(1 - (1 - probability) ** (1 / ages.width))
    # The simulation has one hazard in a row. At the source's rate it also has the source's life expectancy,
    # whereas matching a wide group's survivors would bring its deaths forward. An open group lives 1 / rate years.
    return -expm1(-rate)
