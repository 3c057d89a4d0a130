"""SIM: the stored population, counted by year of age.

The year of age in which someone migrates counts for an immigrant, who finishes it here, and not for an emigrant.
Most years of a life are like the one before, so only the changes are counted, and then added up along each cohort.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import PARTNERING
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on, new_year, year_of
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by, starts_of
from valipop_core.population.batches import by_mothers
from valipop_core.population.columns import People, Population
from valipop_core.population.selections import SomePeople
from valipop_core.validation.counts import MOST_CHILDREN, MOST_IN_A_YEAR, NOT_AT_RISK, SEPARATED, STAYED, Counts, Frame


class _Lives(NamedTuple):
    """The years of age that each person of a batch contributes, which may be none."""

    row_of_birth: Array
    """The position among the frame's years of the year of birth, which may lie before them."""
    first_age: Array
    last_age: Array
    age_at_death: Array


class _Children(NamedTuple):
    """In order of mother and date; those of the batch's i-th person stand from `firsts[i]` up to `firsts[i + 1]`."""

    firsts: Array
    mothers_age: Array
    partnership: Array


class _Partnerships(NamedTuple):
    """Those with children, ordered as the children are. The tables know no others. Times are the woman's ages."""

    firsts: Array
    id: Array
    start: Array
    end: Array
    parted: Array
    adulterous: Array
    band: Array


def count_population(population: Population, rates: Rates, frame: Frame) -> Counts:
    """The five tables' counts of the people who were made."""
    people, couples = population.people, population.partnerships
    # Those who stay to the end leave in a spare year, at a spare age.
    changes = Counts(*(np.zeros((len(own) + 1, own.shape[1] + 1, *own.shape[2:])) for own in frame.zeros()))
    family_sizes = couples.children_before_entry.astype(np.int32)
    for rows, born in by_mothers(people):
        batch = SomePeople(people, rows)
        lives, mothers = _lives(batch, frame), people.mother_id[born] - rows.start
        _count_deaths(lives, batch.male, changes.deaths)
        ages = age_on(batch.birth_date[mothers], people.birth_date[born])
        children = _Children(starts_of(mothers, len(batch)), ages, people.partnership_id[born])
        history = batch.children_before_entry, children, _partnerships(population, rows, rates, frame), family_sizes
        _count_women(np.flatnonzero(~batch.male), lives, *history, frame.per_birth, changes)
    for own in changes:
        for row in range(1, len(own)):
            own[row, 1:] += own[row - 1, :-1]
    return Counts(*(own[:-1, :-1] for own in changes))


def _age_within(frame: Frame, birth: Array, days: Array) -> Array:
    """A day that never comes, or was long ago, gives an age outside those that the frame counts."""
    return np.asarray(age_on(birth, np.clip(days, birth - 1, new_year(frame.years.stop) + 800)))


def _lives(people: People, frame: Frame) -> _Lives:
    birth = people.birth_date
    row = (year_of(birth) - frame.years.start).astype(np.int32)
    first = np.maximum(_age_within(frame, birth, people.entry), -row)
    last = _age_within(frame, birth, people.exit) - (people.emigration_date != NEVER)
    last = np.minimum(last, np.minimum(len(frame.years) - 1 - row, frame.oldest))
    return _Lives(row, first, last, _age_within(frame, birth, people.death_date))


def _partnerships(population: Population, women: slice, rates: Rates, frame: Frame) -> _Partnerships:
    people, couples = population.people, population.partnerships
    ids = np.flatnonzero((couples.female_id >= women.start) & (couples.female_id < women.stop))
    ids = ids[population.has_children[ids]]
    ids = ids[order_by(couples.female_id[ids], couples.start_date[ids])]
    woman, man, start = couples.female_id[ids], couples.male_id[ids], couples.start_date[ids]
    his_age, band = age_on(people.birth_date[man], start), np.empty(len(ids), np.int32)
    for table, served in rates[PARTNERING].split(start):
        column = table.column_of(np.clip(his_age[served], table.column_low[0], table.column_high[-1]))
        band[served] = frame.band_of_column(table)[column]
    # Under per_birth a separation belongs to the birth that brought it on, even across a birthday.
    parted = population.own_separation[ids]
    parted = np.where(frame.per_birth & (parted != NEVER), population.last_birth[ids], parted)
    end = np.minimum(np.minimum(population.partnership_end[ids], people.untracking_date[man] - 1), parted)
    born = people.birth_date[woman]
    first, last, parting = (_age_within(frame, born, days) for days in (start, end, parted))
    firsts = starts_of(woman - women.start, women.stop - women.start)
    return _Partnerships(firsts, ids, first, last, parting, couples.adulterous[ids], band)


@kernel
def _count_deaths(lives: _Lives, male: Array, changes: Array) -> None:
    for i in range(len(male)):
        row, first, last, sex = lives.row_of_birth[i], lives.first_age[i], lives.last_age[i], 1 if male[i] else 0
        if first <= last:
            died = 1 if lives.age_at_death[i] == last else 0
            changes[row + first, first, sex, 0] += 1
            changes[row + last, last, sex, 0] -= 1
            changes[row + last, last, sex, died] += 1
            changes[row + last + 1, last + 1, sex, died] -= 1


@kernel
def _count_women(
    women: Array,
    lives: _Lives,
    before_entry: Array,
    children: _Children,
    couples: _Partnerships,
    family_sizes: Array,
    per_birth: bool,
    changes: Counts,
) -> None:
    for i in women:
        child, partnership = children.firsts[i] + 0, couples.firsts[i] + 0
        age, parity, current = lives.first_age[i] + 0, before_entry[i] + 0, NOBODY
        while age <= lives.last_age[i]:
            born, band = 0, -1
            while child < children.firsts[i + 1] and children.mothers_age[child] <= age:
                family_sizes[children.partnership[child]] += 1
                born, parity, child = born + (children.mothers_age[child] == age), parity + 1, child + 1
            while partnership < couples.firsts[i + 1] and couples.start[partnership] <= age:
                band = couples.band[partnership] if band == -1 and couples.start[partnership] == age else band
                current, partnership = current if couples.adulterous[partnership] else partnership, partnership + 1
            # Her years are like this one until the next in which something happens.
            until = age + 1 if born or band != -1 else lives.last_age[i] + 1
            if child < children.firsts[i + 1]:
                until = min(until, children.mothers_age[child] + 0)
            if partnership < couples.firsts[i + 1]:
                until = min(until, couples.start[partnership] + 0)
            size, outcome = 0, NOT_AT_RISK
            if current != NOBODY and couples.end[current] >= age:
                until = min(until, couples.end[current] + 0) if couples.end[current] > age else age + 1
                size = min(family_sizes[couples.id[current]] + 0, MOST_CHILDREN)
                if born or not per_birth:
                    outcome = SEPARATED if couples.parted[current] <= age else STAYED
            for at, change in ((age, 1), (until, -1)):
                row = lives.row_of_birth[i] + at
                changes.births[row, at, min(parity - born, MOST_CHILDREN), min(born, MOST_IN_A_YEAR)] += change
                changes.partners[row, at, band] += change
                changes.separations[row, at, min(born, 1), size, outcome] += change
            age = until
