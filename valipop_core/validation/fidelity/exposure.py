"""Time at risk, by epoch and age. An epoch lies within one decade and under one file of every property."""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, new_year, year_of
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel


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
    return exposure_to_death(edges, birth, begin, end, end, np.zeros((len(edges) - 1, MAX_AGE + 1))).years


def exposure_to_death(
    edges: Array, birth: Array, entry: Array, death: Array, leaving: Array, chance: Array
) -> Exposure:
    """`chance` is the life table's value by epoch and age."""
    birth, entry, death, leaving = (np.asarray(days, np.int32) for days in (birth, entry, death, leaving))
    infants_dead = np.array([dead_by_day(float(first_year)) for first_year in chance[:, 0]])
    return Exposure(*_walk(edges, birth, entry, death, leaving, chance, infants_dead))


@kernel
def _walk(
    edges: Array, birth: Array, entry: Array, death: Array, leaving: Array, chance: Array, infants_dead: Array
) -> tuple[Array, ...]:
    days, entries, due = np.zeros_like(chance), np.zeros_like(chance), np.zeros_like(chance)
    hazard = -np.log1p(-chance) / DAYS_PER_YEAR
    for i in range(len(birth)):
        day, last = max(entry[i], edges[0]), min(leaving[i], edges[-1])
        if day >= last or day > death[i]:
            continue
        epoch, age = np.searchsorted(edges, day, side="right") - 1, age_on(birth[i], day)
        next_birthday = birthday(birth[i], age + 1)
        while day < last and day <= death[i]:
            end, row = min(next_birthday, edges[epoch + 1], last), min(age, MAX_AGE)
            days[epoch, row] += min(end, death[i]) - day
            entries[epoch, row] += 1
            # The chance runs to the end of the stretch whether or not they die in it, as in a life table.
            if end - day >= 365:
                due[epoch, row] += chance[epoch, row]
            elif age == 0:
                earlier = infants_dead[epoch, day - birth[i]]
                due[epoch, row] += (infants_dead[epoch, end - birth[i]] - earlier) / max(1 - earlier, 1e-12)
            else:
                due[epoch, row] += _chance_at(hazard[epoch, row] * (end - day))
            day, epoch = end, epoch + (end == edges[epoch + 1])
            if end == next_birthday:
                age, next_birthday = age + 1, birthday(birth[i], age + 2)
    return days / DAYS_PER_YEAR, entries, due


@kernel_part
def _chance_at(hazard: float) -> float:
    """Most hazards are small, and then a series is right to nine figures and several times faster."""
    return hazard * (1 - hazard / 2 * (1 - hazard / 3 * (1 - hazard / 4))) if hazard < 0.01 else 1 - np.exp(-hazard)
