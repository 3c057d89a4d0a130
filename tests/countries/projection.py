"""A plain cohort-component projection, by single years of age and time, with no migration."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.importers.support import serving, tables_of
from valipop_core.inputs import properties as props

AGES = 130


@dataclass
class Projection:
    people: np.ndarray
    """At the end, by sex (women first) and age."""
    births: np.ndarray
    """In each year."""


def structure_in(inputs, year):
    """People by sex and single age, spread evenly within each bin."""
    rows = pd.read_csv(inputs / "population/structure/population.csv", comment="#")
    people = np.zeros((2, AGES))
    for row in rows[rows["year_start"] == year].itertuples():
        people[int(row.sex == "Male"), row.age_start : row.age_end] = row.value / (row.age_end - row.age_start)
    return people


def project(inputs, start, end, size):
    people = structure_in(inputs, start)
    people *= size / people.sum()
    wanted = (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE, props.ORDERED_BIRTH)
    women, men, fertility = (serving(inputs, prop, start, end - 1) for prop in wanted)
    (ratio,) = tables_of(inputs, props.RATIO_BIRTH)
    births = []
    for year in range(start, end):
        hazard = -np.log1p(-np.array([women[year].by_age[:AGES, 0], men[year].by_age[:AGES, 0]]))
        # On average, people spend half of the year at each of two ages.
        later = np.zeros_like(people)
        later[:, 1:] = people[:, :-1] * np.exp(-(hazard[:, :-1] + hazard[:, 1:]) / 2)
        births.append(fertility[year].by_age[:AGES].sum(axis=1) @ (people[0] + later[0]) / 2)
        boys = ratio.values[np.abs(ratio.row_low - year).argmin(), 0]
        later[:, 0] = births[-1] * np.array([1 - boys, boys]) * -np.expm1(-hazard[:, 0]) / hazard[:, 0]
        people = later
    return Projection(people, np.array(births))
