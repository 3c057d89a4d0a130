"""Ages as people state them: less surely the older they are, and with a liking for round numbers."""

from collections.abc import Callable

import numpy as np

from valipop_core.noise.carelessness import Care
from valipop_core.noise.draws import NO_ERROR, spare_luck
from valipop_core.noise.profile import Rates
from valipop_core.numerics.arrays import Array

BY_DECADE_OF_AGE = (0.4, 0.7, 0.9, 1.0, 1.05, 1.1, 1.15, 1.2)
"""What a profile's rates are multiplied by at 0-9, 10-19 and so on, up to 70 and over. The slope is assumed."""
YOUNGEST_TO_ROUND = 23
"""In Cornwall in 1851 there is no heap at 10, 15 or 20."""
TO_A_TEN = 0.5
"""The share of rounded ages that go to the nearest ten and not five. Cornwall's heaps on tens are the higher."""


def _off_by(least: int, most: int) -> Callable[[Array, Array], Array]:
    def misstated(ages: Array, luck: Array) -> Array:
        """Too old or too young alike, and small errors more often. A child's is at most half its age."""
        years = least + ((most - least + 1) * (2 * luck % 1) ** 2).astype(int)
        years = np.minimum(years, np.maximum(ages // 2, 1))
        return np.where((luck < 0.5) & (ages > 0), ages - years, ages + years)

    return misstated


def _heaped(ages: Array, luck: Array) -> Array:
    step = np.where((luck < TO_A_TEN) & (ages % 5 != 0), 10, 5)
    return np.where(ages < YOUNGEST_TO_ROUND, ages, (ages + step // 2) // step * step)


BLANK_AGE = -1
AGE_ERRORS = {
    "off_by_one": _off_by(1, 1),
    "off_by_two": _off_by(2, 2),
    "off_by_several": _off_by(3, 5),
    "off_by_many": _off_by(6, 15),
    "heaping": _heaped,
    "blank": lambda ages, luck: np.full_like(ages, BLANK_AGE),
}
"""Each takes the true ages, and a draw from 0 to 1 for each."""


def rates_by_decade(rates: Array) -> Array:
    """A row for each decade of age. Where a row would pass 1 in all, it stops there."""
    scaled = np.outer(BY_DECADE_OF_AGE, rates)
    return np.asarray(scaled / np.maximum(scaled.sum(axis=1, keepdims=True), 1))


def stated_ages(ages: Array, draws: Array, rates: Rates, care: Care) -> tuple[Array, Array]:
    """The ages as written, and the place among the rates of each one's error."""
    decades = np.minimum(ages // 10, len(BY_DECADE_OF_AGE) - 1)
    errors, stated = np.empty(len(ages), np.int8), ages.copy()
    for decade, own in enumerate(rates_by_decade(np.array(list(rates.values())))):
        rows = np.flatnonzero(decades == decade)
        errors[rows] = care.take(rows).errors(draws[rows], dict(zip(rates, own, strict=True)))
    for place, error in enumerate(rates):
        rows = np.flatnonzero(errors == place)
        stated[rows] = AGE_ERRORS[error](ages[rows], spare_luck(draws[rows]))
    return stated, np.where(stated == ages, NO_ERROR, errors)
