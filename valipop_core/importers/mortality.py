"""From central death rates to the life table's yearly probabilities."""

from math import expm1
from typing import NamedTuple

from valipop_core.importers.spans import Ages
from valipop_core.inputs.infancy import infant_chance_of

OLD_AGE = 80
"""From here on a missing rate means that too few people were left to give one."""

_EXTREME_AGE = 95
_ROWS_THAT_CLOSE = 3
_INFANTS, _CHILDREN = Ages(0, 0), Ages(1, 4)

# Coale and Demeny's mean years lived at ages 1-4 by those who die at them: a line in the infant rate (intercept,
# slope), and the constant that holds from _HIGH_INFANT_RATE on. The key is whether they are male.
_HIGH_INFANT_RATE = 0.107
_YEARS_LIVED = {False: (1.522, -1.518, 1.361), True: (1.651, -2.816, 1.352)}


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
    if ages == _INFANTS and probability is None:
        return infant_chance_of(rate)
    if ages == _CHILDREN and probability is None:
        intercept, slope, constant = _YEARS_LIVED[male]
        lived = constant if infant_rate >= _HIGH_INFANT_RATE else intercept + slope * infant_rate
        probability = min(1.0, ages.width * rate / (1 + (ages.width - lived) * rate))
    if probability is not None and (ages == _CHILDREN or ages.high == ages.low):
        return float(1 - (1 - probability) ** (1 / ages.width))
    # The simulation has one hazard in a row. At the source's rate it also has the source's life expectancy,
    # whereas matching a wide group's survivors would bring its deaths forward. An open group lives 1 / rate years.
    return -expm1(-rate)
