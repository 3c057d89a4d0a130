"""The state of the projection: expected numbers of people, taken once from the stored population."""

from dataclasses import dataclass

import numpy as np

from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import ORDERED_BIRTH, SEPARATION, Property
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.population.batches import present_on, times_named
from valipop_core.population.columns import Population
from valipop_core.validation.counts import MOST_CHILDREN, MOST_IN_A_YEAR

AGE, PARITY, FAMILY, BORN = range(4)
_MOST_TRACKED = 25


@dataclass
class Cohorts:
    """The expected numbers of men and women at one moment."""

    men: Array
    """By age."""
    women: Array
    """By AGE, PARITY, children in her partnership (FAMILY; 0 if single) and children BORN at this age.

    The ages lie side by side in memory (Fortran's order), since NumPy is slow along the other, short axes.
    """
    partner_ages: Array
    """For partnered women of each age, the shares of their partners' ages."""

    @property
    def partnered(self) -> Array:
        return np.asarray(np.ascontiguousarray(self.women)[:, :, 1:].sum(axis=(PARITY, FAMILY, BORN)))

    def have_birthdays(self) -> None:
        self.men = raised(self.men, AGE, 1)
        women, self.women = raised(self.women.sum(axis=BORN), AGE, 1), np.zeros_like(self.women)
        self.women[..., 0] = women
        self.partner_ages = row_shares(raised(raised(self.partner_ages, 0, 1), 1, 1))

    def untrack_above(self, oldest: int) -> None:
        """A woman whose partner is untracked counts as single from then on."""
        if oldest < MAX_AGE:
            self.men[oldest + 1 :] = self.women[oldest + 1 :] = 0
            alone = self.women[:, :, 1:] * self.partner_ages[:, oldest + 1 :].sum(axis=1)[:, None, None, None]
            self.women[:, :, 1:] -= alone
            self.women[:, :, 0] += alone.sum(axis=FAMILY)
            self.partner_ages = row_shares(self.partner_ages * (np.arange(MAX_AGE + 1) <= oldest))


def cohorts_on(day: int, population: Population, rates: Rates) -> Cohorts:
    """The people present on a day, counted by age, parity and partnership."""
    people, couples = population.people, population.partnerships

    def ages(ids: Array) -> Array:
        return np.asarray(np.minimum(age_on(people.birth_date[ids], day), MAX_AGE))

    here = present_on(people, day)
    hers, born = np.flatnonzero(here & ~people.male), (people.birth_date < day) & (people.mother_id != NOBODY)
    together = here[couples.female_id] & (couples.start_date < day) & (population.partnership_end >= day)
    ongoing = np.flatnonzero(together & population.has_children)
    ongoing = ongoing[people.untracking_date[couples.male_id[ongoing]] >= day]
    parity = people.children_before_entry[hers] + times_named(people.mother_id[born], len(people))[hers]
    family = np.zeros(len(hers), np.int64)
    sizes = couples.children_before_entry[ongoing] + times_named(people.partnership_id[born], len(couples))[ongoing]
    family[np.searchsorted(hers, couples.female_id[ongoing])] = sizes

    # Parity at the birthday is parity less the children born since, so parity must run that much further.
    parities, families = _needed(ORDERED_BIRTH, rates) + MOST_IN_A_YEAR, _needed(SEPARATION, rates)
    women = np.zeros((MAX_AGE + 1, parities, families, MOST_IN_A_YEAR + 1), order="F")
    np.add.at(women[..., 0], (ages(hers), np.minimum(parity, parities - 1), np.minimum(family, families - 1)), 1)
    partner_ages = np.zeros((MAX_AGE + 1, MAX_AGE + 1))
    np.add.at(partner_ages, (ages(couples.female_id[ongoing]), ages(couples.male_id[ongoing])), 1)
    men = np.bincount(ages(here & people.male), minlength=MAX_AGE + 1).astype(float)
    return Cohorts(men, women, row_shares(partner_ages))


def _needed(prop: Property, rates: Rates) -> int:
    """How many numbers of children must be told apart, the last standing for all larger ones."""
    edges = [edge for table in rates[prop].tables for edge in (*table.column_low, *(table.column_high + 1))]
    return int(max(MOST_CHILDREN, *(edge for edge in edges if edge <= _MOST_TRACKED))) + 1


def raised(numbers: Array, axis: int, by: int) -> Array:
    """Everyone moves `by` places up an axis whose last place takes all beyond it."""
    source = numbers.swapaxes(axis, 0)
    moved, kept = np.zeros_like(source), max(len(source) - by, 0)
    moved[len(source) - kept :] = source[:kept]
    moved[-1] += source[kept:].sum(axis=0)
    return moved.swapaxes(0, axis)


def summed(numbers: Array, *axes: int) -> Array:
    """A sum over several axes whose last digits do not depend on how the numbers lie in memory."""
    return np.asarray(np.ascontiguousarray(numbers).sum(axis=axes))


def row_shares(numbers: Array) -> Array:
    """Each row divided by its sum. A row of zeros stays so."""
    totals = numbers.sum(axis=-1, keepdims=True)
    return np.asarray(numbers / np.where(totals > 0, totals, 1))


def chances_to_meet(due: Array, cells: Array, weights: Array, sizes: Array) -> Array:
    """For groups in cells: chances in proportion to weight, but at most 1, that make each cell's due."""
    cells, weights, sizes = np.broadcast_arrays(cells, weights, sizes)
    certain = np.zeros(weights.shape, bool)
    while True:
        left = due - np.bincount(cells.ravel(), (sizes * certain).ravel(), len(due))
        open_weight = np.bincount(cells.ravel(), (sizes * weights * ~certain).ravel(), len(due))
        chances = np.where(certain, 1, weights * (np.maximum(left, 0) / np.maximum(open_weight, 1e-100))[cells])
        if not (chances > 1).any():
            return chances
        certain |= chances > 1
