"""Weddings, births and infant deaths as a historian would measure them, beside real figures.

The real ones are from Skellefteå's registers (Demographic Data Base, Umeå) and from English parishes (FreeREG).
"""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_MONTH, age_on
from valipop_core.population.batches import by_mothers
from valipop_core.population.columns import People, Population
from valipop_core.report.measures import Measure, median_of, per_cent


def measures_of_lives(population: Population, start: int, end: int) -> list[Measure]:
    """For the weddings and births from the day `start` up to the day `end`."""
    return [*_weddings(population, start, end), *_infants(population.people, start, end)]


def _weddings(population: Population, start: int, end: int) -> Iterator[Measure]:
    people, couples, day = population.people, population.partnerships, population.partnerships.marriage_date
    ids = np.flatnonzero((day >= np.maximum(start, people.entry[couples.female_id])) & (day < end))
    months = (couples.start_date[ids] - day[ids]) / DAYS_PER_MONTH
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
    wanted = people.born_here & (people.birth_date >= start) & (people.birth_date < end)
    batches = [_fates(people, children) for _, children in by_mothers(people, wanted)]
    lived, after_death, after_survivor = map(np.concatenate, zip(*batches, strict=True))
    yield Measure("Infant deaths within 28 days, %", per_cent(lived < 28), "over 30 to 49")
    yield Measure(
        "Months to the next birth after an infant's death, median", median_of(after_death / DAYS_PER_MONTH), "19"
    )
    yield Measure("Months to the next birth after a survivor, median", median_of(after_survivor / DAYS_PER_MONTH), "29")


def _fates(people: People, children: Array) -> tuple[Array, Array, Array]:
    """In days: the lives of those who die as infants, and the waits for the next birth after them and after others."""
    born = people.birth_date[children]
    lived, wait = people.death_date[children] - born, np.diff(born)
    followed, died = (np.diff(people.mother_id[children]) == 0) & (wait > 0), lived < 365
    return lived[died], wait[followed & died[:-1]], wait[followed & ~died[:-1]]
