"""A plain cohort-component projection of an input set, by quarters of a year of age and time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.importers.support import serving, tables_of
from valipop_core.inputs import properties as props
from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.properties import files_of

AGES, PARTS = 130, 4


@dataclass
class Projection:
    people: np.ndarray
    """At the end, by sex (women first) and age."""
    births: np.ndarray
    """In each year."""
    net_migrants: np.ndarray
    """In each year."""


def structure_in(inputs, year):
    """People by sex and single age, spread evenly within each bin."""
    rows = pd.read_csv(inputs / "population/structure/population.csv", comment="#")
    people = np.zeros((2, AGES))
    for row in rows[rows["year_start"] == year].itertuples():
        people[int(row.sex == "Male"), row.age_start : row.age_end] = row.value / (row.age_end - row.age_start)
    return people


def by_year_and_part(inputs, prop, start, end, whole_rows=False):
    """A table's values at each quarter of age. With `whole_rows`, a row's value is shared among its quarters."""
    values = np.zeros((end - start, AGES * PARTS))
    for year, table in serving(inputs, prop, start, end - 1).items() if files_of(prop, inputs) else ():
        parts = (table.row_high - table.row_low + 1)[table.row_of_age[:AGES]] * PARTS if whole_rows else 1
        values[year - start] = np.repeat(table.by_age[:AGES].sum(axis=1) / parts, PARTS)
    return values


def infants_alive(chances):
    """For each sex, the share alive in each quarter of the first year, and at its end."""
    alive = [1 - dead_by_day(float(chance))[1:366] for chance in chances]
    return np.array([[*map(np.mean, np.array_split(own, PARTS)), own[-1]] for own in alive])


def project(inputs, start, end, size=None):
    def of_sexes(women, men, **how):
        return np.stack([by_year_and_part(inputs, prop, start, end, **how) for prop in (women, men)], axis=1)

    def halfway(rates):
        """In each step, people pass from one quarter of age to the next."""
        return (rates + np.roll(rates, -1, axis=-1)) / 2 / PARTS

    people = np.repeat(structure_in(inputs, start), PARTS, axis=1) / PARTS
    people *= (size or people.sum()) / people.sum()
    deaths = -np.log1p(-of_sexes(*props.LIFETABLES))
    leaving = of_sexes(props.FEMALE_EMIGRATION, props.MALE_EMIGRATION)
    arriving = of_sexes(props.FEMALE_IMMIGRATION, props.MALE_IMMIGRATION, whole_rows=True) / PARTS
    fertility = by_year_and_part(inputs, props.ORDERED_BIRTH, start, end)
    (ratio,) = tables_of(inputs, props.RATIO_BIRTH)
    births, net_migrants = np.zeros((2, end - start))
    for i in np.repeat(np.arange(end - start), PARTS):
        boys = ratio.values[np.abs(ratio.row_low - start - i).argmin(), 0]
        dying, infants = halfway(deaths[i]), infants_alive(-np.expm1(-deaths[i, :, 0]))
        dying[:, :PARTS] = -np.diff(np.log(infants))
        dying[:, PARTS - 1] += deaths[i, :, PARTS] / PARTS / 2
        staying, middle = np.exp(-(dying + halfway(leaving[i])) / 2), people.sum()
        for _ in range(2):  # The second time, with the mean population of the step.
            arrivals = halfway(arriving[i]) * PARTS * middle
            babies = halfway(fertility[i]) @ (people * staying + arrivals / 2)[0]
            later = np.roll((people * staying + arrivals) * staying, 1, axis=1)
            entering = babies * np.array([1 - boys, boys]) + arriving[i, :, 0] * middle / 2
            later[:, 0] = entering * infants[:, 0] * np.exp(-leaving[i, :, 0] / PARTS / 2)
            middle = (people.sum() + later.sum()) / 2
        births[i] += babies
        net_migrants[i] += arriving[i].sum() * middle - (leaving[i] * (people + later) / 2).sum() / PARTS
        people = later
    return Projection(people.reshape(2, AGES, PARTS).sum(axis=2), births, net_migrants)
