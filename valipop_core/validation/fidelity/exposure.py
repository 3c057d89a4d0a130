"""Time at risk, by epoch and age. An epoch lies within one decade and under one file of every property."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, first_of_march, march_year, new_year, year_of
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import in_batches


class Spans(NamedTuple):
    """The days that bound some people's time at risk."""

    birth: Array
    entry: Array
    death: Array
    leaving: Array


class Exposure(NamedTuple):
    """By epoch and age: the years lived, and the deaths that the life table expects of them."""

    years: Array
    entries: Array
    """How many begin a stretch at that age in that epoch."""
    deaths_due: Array


def epoch_edges(start: int, end: int, rates: Rates) -> Array:
    """The days on which a decade begins, or any property passes to another file."""
    # A last year on its own joins the decade before: correction doubles the variance of a single step.
    decades = [new_year(year) for year in range(year_of(start) // 10 * 10, year_of(end) - 1, 10)]
    edges = np.concatenate([[start, end, *decades], *(schedule.starts for schedule in rates.values())])
    return np.unique(np.clip(edges, start, end))


def exposure(edges: Array, birth: Array, begin: Array, end: Array) -> Array:
    """Years from `begin` to `end`, by the age of whoever was born on `birth`."""
    spans = (Spans(birth[rows], begin[rows], end[rows], end[rows]) for rows in in_batches(len(birth)))
    return exposure_to_death(edges, spans, np.zeros((len(edges) - 1, MAX_AGE + 1))).years


def exposure_to_death(edges: Array, batches: Iterable[Spans], chance: Array) -> Exposure:
    """`chance` is the life table's value by epoch and age."""
    infants_dead = np.array([dead_by_day(float(first_year)) for first_year in chance[:, 0]])
    with np.errstate(divide="ignore"):
        hazard = -np.log1p(-chance) / DAYS_PER_YEAR
    start, end = int(edges[0]), int(edges[-1])
    days, entries, due = np.zeros((3, *chance.shape))
    for birth, entry, death, leaving in batches:
        first, last = np.maximum(entry, start), np.minimum(leaving, end)
        at_risk = np.flatnonzero((first < last) & (first <= death))
        birth, first, death, last = (own[at_risk] for own in (birth, first, death, last))
        # Birthdays lie as far apart as the firsts of March before them, which are quicker to look up than to work out.
        cohort = march_year(birth)
        oldest = cohort.min(initial=year_of(end))
        marches = first_of_march(np.arange(oldest, year_of(end) + 3))
        lives = np.array([birth, first, death, last, cohort - oldest, age_on(birth, first)], np.int64)
        _walk(lives, edges, marches, chance, hazard, infants_dead, days, entries, due)
    return Exposure(days / DAYS_PER_YEAR, entries, due)


@kernel
def _walk(
    lives: Array,
    edges: Array,
    marches: Array,
    chance: Array,
    hazard: Array,
    infants_dead: Array,
    days: Array,
    entries: Array,
    due: Array,
) -> None:
    for i in range(lives.shape[1]):
        birth, day, death, last = lives[0, i], lives[1, i], lives[2, i], lives[3, i]
        # Told that these are never negative, the compiler leaves a test out of each use as an index.
        cohort, age = max(lives[4, i], 0), max(lives[5, i], 0)
        epoch, after_march = 0, birth - marches[cohort]
        while edges[epoch + 1] <= day:
            epoch += 1
        while day < last and day <= death:
            next_birthday = marches[cohort + age + 1] + after_march
            end, row = min(min(next_birthday, edges[epoch + 1]), last), min(age, MAX_AGE)
            days[epoch, row] += min(end, death) - day
            entries[epoch, row] += 1
            # The chance runs to the end of the stretch whether or not they die in it, as in a life table.
            if end - day >= 365:
                due[epoch, row] += chance[epoch, row]
            elif age == 0:
                earlier = infants_dead[epoch, day - birth]
                due[epoch, row] += (infants_dead[epoch, end - birth] - earlier) / max(1 - earlier, 1e-12)
            else:
                due[epoch, row] += _chance_at(hazard[epoch, row] * (end - day))
            if end == next_birthday:
                age += 1
            if end == edges[epoch + 1]:
                epoch += 1
            day = end
            if day == next_birthday and day < last:
                # The whole years of age that follow in this epoch need none of the tests above.
                latest = min(min(edges[epoch + 1] - 1, last), death) - after_march
                while age < MAX_AGE and marches[cohort + age + 1] <= latest:
                    days[epoch, age] += marches[cohort + age + 1] - marches[cohort + age]
                    entries[epoch, age] += 1
                    due[epoch, age] += chance[epoch, age]
                    age += 1
                day = marches[cohort + age] + after_march


@kernel_part
def _chance_at(hazard: float) -> float:
    """Most hazards are small, and then a series is right to nine figures and several times faster."""
    return hazard * (1 - hazard / 2 * (1 - hazard / 3 * (1 - hazard / 4))) if hazard < 0.01 else 1 - np.exp(-hazard)
