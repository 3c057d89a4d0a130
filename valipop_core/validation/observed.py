"""SIM: the stored population, counted by year of age.

The year of age in which someone migrates counts for an immigrant, who finishes it here, and not for an emigrant.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import PARTNERING
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on, birthday, new_year, year_of
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by, starts_of
from valipop_core.population.columns import People, Population
from valipop_core.validation.counts import MOST_CHILDREN, MOST_IN_A_YEAR, NOT_AT_RISK, SEPARATED, STAYED, Counts, Frame


class _Lives(NamedTuple):
    """The years of age that each person contributes."""

    id: Array
    birth: Array
    first_age: Array
    last_age: Array
    first_row: Array
    """The position among the frame's years of the year in which they reach `first_age`."""


class _Children(NamedTuple):
    """In order of mother and date; a mother's stand from `firsts[id]` up to `firsts[id + 1]`."""

    firsts: Array
    birth: Array
    partnership: Array


class _Partnerships(NamedTuple):
    """By id, but `ids` and `firsts` list those with children by woman and date. The tables know no others."""

    firsts: Array
    ids: Array
    start: Array
    end: Array
    parted: Array
    adulterous: Array
    band: Array
    children: Array


def count_population(population: Population, rates: Rates, frame: Frame) -> Counts:
    """The five tables' counts of the people who were made."""
    people, counts = population.people, frame.zeros()
    for sex, member in enumerate((~people.male, people.male)):
        lives = _lives(people, np.flatnonzero(member & people.resident), frame)
        _count_deaths(lives, people.death_date, counts.deaths[:, :, sex])
        if sex == 0:
            history = _children(people), _partnerships(population, rates, frame)
            _count_women(lives, people.children_before_entry, *history, frame.per_birth, counts)
    return counts


def _lives(people: People, ids: Array, frame: Frame) -> _Lives:
    ids = ids[people.exit[ids] >= new_year(frame.years.start)]
    birth = people.birth_date[ids].astype(np.int64)
    born_in = year_of(birth)
    first = np.maximum(age_on(birth, people.entry[ids]), frame.years.start - born_in)
    last = age_on(birth, people.exit[ids].astype(np.int64)) - (people.emigration_date[ids] != NEVER)
    last = np.minimum(last, np.minimum(frame.years.stop - 1 - born_in, frame.oldest))
    return _Lives(*(column[first <= last] for column in (ids, birth, first, last, born_in + first - frame.years.start)))


def _by_woman(women: Array, dates: Array, count: int) -> tuple[Array, Array]:
    return starts_of(women, count), order_by(women, dates)


def _children(people: People) -> _Children:
    firsts, order = _by_woman(people.mother_id, people.birth_date, len(people))
    return _Children(firsts, people.birth_date[order], people.partnership_id[order])


def _partnerships(population: Population, rates: Rates, frame: Frame) -> _Partnerships:
    couples = population.partnerships
    his_age = age_on(population.people.birth_date[couples.male_id], couples.start_date)
    band = np.empty(len(couples), np.int64)
    for table, served in rates[PARTNERING].split(couples.start_date):
        column = table.column_of(np.clip(his_age[served], table.column_low[0], table.column_high[-1]))
        band[served] = frame.band_of_column(table)[column]
    # Under per_birth a separation belongs to the birth that brought it on, even across a birthday.
    parted = population.own_separation
    parted = np.where(frame.per_birth & (parted != NEVER), population.last_birth, parted)
    end = np.minimum(population.partnership_end, population.people.untracking_date[couples.male_id] - 1)
    return _Partnerships(
        *_by_woman(
            np.where(population.has_children, couples.female_id, NOBODY), couples.start_date, len(population.people)
        ),
        *(couples.start_date, np.minimum(end, parted), parted),
        *(couples.adulterous, band, couples.children_before_entry.astype(np.int64)),
    )


@kernel
def _count_deaths(lives: _Lives, death: Array, counts: Array) -> None:
    for i in range(len(lives.id)):
        age_at_death = age_on(lives.birth[i], death[lives.id[i]])
        for age in range(lives.first_age[i], lives.last_age[i] + 1):
            counts[lives.first_row[i] + age - lives.first_age[i], age, int(age == age_at_death)] += 1


@kernel
def _count_women(
    lives: _Lives, before_entry: Array, children: _Children, couples: _Partnerships, per_birth: bool, counts: Counts
) -> None:
    for i, woman in enumerate(lives.id):
        child, partnership = children.firsts[woman], couples.firsts[woman]
        parity, current = before_entry[woman] + 0, NOBODY
        end = birthday(lives.birth[i], lives.first_age[i])
        for age in range(lives.first_age[i], lives.last_age[i] + 1):
            begin, end = end, birthday(lives.birth[i], age + 1)
            born, band = 0, -1
            while child < children.firsts[woman + 1] and children.birth[child] < end:
                couples.children[children.partnership[child]] += 1
                born, parity, child = born + (children.birth[child] >= begin), parity + 1, child + 1
            while partnership < couples.firsts[woman + 1] and couples.start[couples.ids[partnership]] < end:
                new, partnership = couples.ids[partnership], partnership + 1
                band = couples.band[new] if band == -1 and couples.start[new] >= begin else band
                current = current if couples.adulterous[new] else new
            size, outcome = 0, NOT_AT_RISK
            if current != NOBODY and couples.end[current] >= begin:
                size = min(couples.children[current], MOST_CHILDREN)
                if born or not per_birth:
                    outcome = SEPARATED if couples.parted[current] < end else STAYED
            row = lives.first_row[i] + age - lives.first_age[i]
            counts.births[row, age, min(parity - born, MOST_CHILDREN), min(born, MOST_IN_A_YEAR)] += 1
            counts.partners[row, age, band] += 1
            counts.separations[row, age, min(born, 1), size, outcome] += 1
