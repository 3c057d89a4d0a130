"""A cohort-component projection by single years of age and time, which reads its rates as a run does.

Arrays run over sex (women first) and age.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from valipop_core.importers.conversion import Pyramid
from valipop_core.importers.spans import Ages
from valipop_core.inputs.infancy import years_lived_in_infancy
from valipop_core.numerics.arrays import Array

AGES = np.arange(121)
_CERTAIN_DEATH = 1 - 1e-9


class Vital(NamedTuple):
    """One year's deaths and births out of the years lived, and the boys' share of the births."""

    deaths: Array
    births: Array
    boys: float


class Flows(NamedTuple):
    """Emigrants out of the years lived at their age, and immigrants out of the years lived by everyone."""

    emigration: Array
    immigration: Array


def a_year_on(people: Array, vital: Vital, flows: Flows) -> Array:
    """On average, someone spends half of a year at each of two ages, and a newcomer is here for half of it."""
    hazard = vital.deaths + flows.emigration
    # Most infants who die do so in their first weeks, and so in the year of their birth.
    surviving_first = np.array([years_lived_in_infancy(float(chance)) for chance in -np.expm1(-vital.deaths[:, 0])])
    to_birthday = np.exp(-hazard / 2)
    to_birthday[:, 0] *= np.exp(-vital.deaths[:, 0] / 2) / surviving_first
    survivors = _older(people * to_birthday) * np.exp(-hazard / 2)
    staying = -np.expm1(-np.maximum(hazard, 1e-9)) / np.maximum(hazard, 1e-9)
    arrivals = flows.immigration * staying
    arrivals = (arrivals + _older(arrivals)) / 2
    newborn = np.array([1 - vital.boys, vital.boys]) * surviving_first * np.exp(-flows.emigration[:, 0] / 2)
    later = people
    # Arrivals and births depend on the years lived, and so on themselves. Three rounds settle that.
    for _ in range(3):
        later = survivors + arrivals * _mean_of_growth(people.sum(), later.sum())
        later[:, 0] += newborn * (vital.births @ (people[0] + later[0]) / 2)
    return np.asarray(later)


def _older(people: Array) -> Array:
    older = np.zeros_like(people)
    older[:, 1:] = people[:, :-1]
    return older


def _mean_of_growth(first: float, last: float) -> float:
    """Over a year of steady growth. Simpson's rule is as good as exact here."""
    return float(first + 4 * np.sqrt(first * last) + last) / 6


def hazards(chances_of_dying: Array) -> Array:
    """From a life table's yearly probabilities."""
    return np.asarray(-np.log1p(-np.minimum(chances_of_dying, _CERTAIN_DEATH)))


def at_each_age(values: Mapping[Ages, float]) -> Array:
    """A group's value holds at each of its ages, and other ages have 0."""
    single = np.zeros(len(AGES))
    for ages, value in values.items():
        single[ages.low : None if ages.high is None else ages.high + 1] = value
    return single


def single_ages(pyramid: Pyramid) -> Array:
    """Each group spread along straight lines between the groups' midpoints, as a run spreads its founders."""
    people = np.zeros((2, len(AGES)))
    for male, groups in pyramid.items():
        lows, widths, counts = np.array([(ages.low, ages.width, count) for ages, count in groups.items()]).T
        shape = np.interp(AGES + 0.5, lows + widths / 2, counts / widths)
        for ages, count in groups.items():
            own = slice(ages.low, ages.low + ages.width)
            people[int(male), own] = shape[own] * count / (shape[own].sum() or 1)
    return people
