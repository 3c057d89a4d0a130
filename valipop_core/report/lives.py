"""Weddings, births and infant deaths as a historian would measure them, beside real figures.

The real ones are from Skellefteå's registers (Demographic Data Base, Umeå) and from English parishes (FreeREG).
"""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import DAYS_PER_YEAR, age_on
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import People, Population
from valipop_core.report.measures import Measure, median_of, per_cent

_MONTH = DAYS_PER_YEAR / 12


def measures_of_lives(population: Population, start: int, end: int) -> list[Measure]:
    """For the weddings and births from the day `start` up to the day `end`."""
    return [*_weddings(population, start, end), *_infants(population.people, start, end)]


def _weddings(population: Population, start: int, end: int) -> Iterator[Measure]:
    people, couples, day = population.people, population.partnerships, population.partnerships.marriage_date
    ids = np.flatnonzero((day >= np.maximum(start, people.entry[couples.female_id])) & (day < end))
    months = (couples.start_date[ids] - day[ids]) / _MONTH
    yield Measure("Months from wedding to first birth, median", median_of(months[months > 0]), "9.8 to 15.8")
    yield Measure("First births within 8 months of the wedding, %", per_cent(months[months > 0] < 8), "17 to 34")
    brides, grooms = (age_on(people.birth_date[who[ids]], day[ids]) for who in (couples.female_id, couples.male_id))
    yield Measure("Brides' age, median", median_of(brides), "23 to 25")
    yield Measure("Brides under 18, %", per_cent(brides < 18), "0.5 to 0.8")
    yield Measure("Grooms under 18, %", per_cent(grooms < 18), "0 to 0.1")
    yield Measure("Brides of 50 or more, %", per_cent(brides >= 50), "0.5")
    childless = ~population.has_children[ids] & ~couples.child_to_come[ids]
    yield Measure("Marriages without a child, %", per_cent(childless), "no figure")


def _infants(people: People, start: int, end: int) -> Iterator[Measure]:
    born = people.birth_date
    child = np.flatnonzero(people.born_here & (people.mother_id != NOBODY) & (born >= start) & (born < end))
    child = child[order_by(people.mother_id[child], born[child])]
    lived = np.where(people.death_date[child] == NEVER, NEVER, people.death_date[child] - born[child])
    yield Measure("Infant deaths within 28 days, %", per_cent(lived[lived < 365] < 28), "over 30 to 49")
    months = np.diff(born[child]) / _MONTH
    followed, died = (np.diff(people.mother_id[child]) == 0) & (months > 0), lived[:-1] < 365
    yield Measure("Months to the next birth after an infant's death, median", median_of(months[followed & died]), "19")
    yield Measure("Months to the next birth after a survivor, median", median_of(months[followed & ~died]), "29")
