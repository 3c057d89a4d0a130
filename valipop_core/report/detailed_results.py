"""The Java program's detailed results: a few counts, in its words and by its definitions."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import age_on, birthday, day_number, year_of
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.batches import times_named
from valipop_core.population.columns import People, Population
from valipop_core.population.selections import SomePeople

_OLDEST = 110
_FERTILE_AGES = np.arange(15, 50)


def total_population(people: People, t0: date) -> Array:
    """Who is alive at some time from t0 on, without emigrants and those born over 110 years before t0."""
    start, marks = day_number(t0), []
    for batch in SomePeople.batches(people):
        stayed = batch.resident & (batch.emigration_date == NEVER)
        marks.append(stayed & (batch.exit >= start) & (batch.birth_date >= birthday(start, -_OLDEST)))
    return np.concatenate(marks)


def detailed_results(population: Population, t0: date, end: date) -> str:
    people, counted = population.people, total_population(population.people, t0)
    size, men = int(counted.sum()), int((counted & people.male).sum())
    lines = [
        f"Population size = {size}",
        f"Number of males = {men} = {men / max(size, 1):.1%}",
        f"Number of females = {size - men} = {(size - men) / max(size, 1):.1%}",
        *("Children per marriage sizes:", *_family_sizes(population, counted)),
        *("Fertility rates by year:", *_fertility(people, counted, t0, end)),
        *("Death distribution:", *_deaths(people, counted)),
        *("Male marriage sizes:", *_partnerships_of_men(population, counted)),
    ]
    return "\n".join(lines) + "\n"


def _shares(values: Array) -> Iterator[tuple[int, int, float]]:
    return ((value, count, count / len(values)) for value, count in enumerate(np.bincount(values).tolist()) if count)


def _family_sizes(population: Population, counted: Array) -> Iterator[str]:
    couples, family = population.partnerships, population.people.partnership_id
    sizes = times_named(family, len(couples)) + couples.children_before_entry
    for size, count, share in _shares(sizes[counted[couples.male_id] | counted[couples.female_id]]):
        yield f"\t{count} Marriages with {size} child_ids = {share:.1%}"


def _fertility(people: People, counted: Array, t0: date, end: date) -> Iterator[str]:
    first, last = t0.year - _OLDEST, int(year_of(day_number(end) - 1))
    cohorts = np.zeros((last - first + 1, 2), np.int64)
    for rows in in_batches(len(people)):
        cells = 2 * (year_of(people.birth_date[rows]) - first) + people.male[rows]
        cohorts += np.bincount(cells[counted[rows]], minlength=cohorts.size)[: cohorts.size].reshape(-1, 2)
    born, women = cohorts.sum(axis=1), cohorts[:, 0]
    for year in range(t0.year, last + 1):
        births, mothers = int(born[year - first]), int(women[year - first - _FERTILE_AGES].sum())
        if births and mothers:
            yield f"\t{year} Fertility rate = {births / mothers}"


def _deaths(people: People, counted: Array) -> Iterator[str]:
    deaths = np.zeros(_OLDEST + 1, np.int64)
    for rows in in_batches(len(people)):
        dead = rows.start + np.flatnonzero(counted[rows] & (people.death_date[rows] != NEVER))
        ages = age_on(people.birth_date[dead], people.death_date[dead])
        deaths += np.bincount(np.minimum(ages, _OLDEST), minlength=len(deaths))
    for age in range(1, _OLDEST):
        yield f"\tDeaths at age: {age} = {deaths[age]} = {deaths[age] / max(deaths.sum(), 1):.3%}"


def _partnerships_of_men(population: Population, counted: Array) -> Iterator[str]:
    people = population.people
    times = times_named(population.partnerships.male_id, len(people))[counted & people.male]
    for number, count, share in _shares(times):
        yield f"\t Married {number} times: {count} = {share:.1%}" if number else f"\t unmarried: {count}"
