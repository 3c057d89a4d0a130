"""The integrity rules of residences. Each finding is a rule, a table, and the ids in it that break the rule."""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.columns import People, Population
from valipop_core.population.residences import Residences
from valipop_core.population.selections import SomePartnerships, SomePeople
from valipop_core.population.spells import Spells

Finding = tuple[str, str, Array]


def residence_findings(
    population: Population, residences: Residences, sizes: Array | None, end: int
) -> Iterator[Finding]:
    """`sizes` are those of the parishes. Each group of rules relies on those before it, so a breach ends the list."""
    groups = (
        _well_formed(residences, len(population.people), sizes),
        _within_lives(population.people, residences, end),
        _together(population, residences),
    )
    for group in groups:
        yield from (findings := list(group))
        if any(len(ids) for _, _, ids in findings):
            return


def _well_formed(residences: Residences, people: int, sizes: Array | None) -> Iterator[Finding]:
    person, day, parish = residences
    yield "every id resolves", "people", person[(person < 0) | (person >= people)]
    sizes = np.ones(parish.max(initial=0) + 1) if sizes is None else sizes
    is_inhabited = np.pad(sizes > 0, 1)  # Numbers out of range fall on the two ends.
    nowhere = [person[some][~is_inhabited.take(parish[some] + 1, mode="clip")] for some in in_batches(len(person))]
    yield "everyone lives in a parish that has a population", "people", np.concatenate(nowhere)
    in_order = (person[:-1] < person[1:]) | ((person[:-1] == person[1:]) & (day[:-1] < day[1:]))
    yield "residences are in order of person and day, with at most one a day", "people", person[1:][~in_order]


def _within_lives(people: People, residences: Residences, end: int) -> Iterator[Finding]:
    person, day, parish = residences
    is_move = np.diff(person, prepend=np.int32(NOBODY)) == 0
    first_day = np.full_like(people.entry, NEVER)  # Which is also the entry of those who are not residents.
    first_day[person[~is_move]] = day[~is_move]
    misplaced = first_day != people.entry
    yield "residents, and nobody else, have a parish from their first day", "people", np.flatnonzero(misplaced)
    yield "a move is to another parish", "people", person[1:][is_move[1:] & (parish[1:] == parish[:-1])]
    yield "nobody moves once dead, gone or untracked", "people", person[is_move & (day >= people.exit[person])]
    yield "nothing is dated on or after tE", "people", person[day >= end]


def _together(population: Population, residences: Residences) -> Iterator[Finding]:
    spells = residences.spells(len(population.people))
    strays = [_born_elsewhere(some, residences, spells) for some in SomePeople.batches(population.people)]
    yield "a child is born in its mother's parish", "people", np.concatenate(strays)
    apart = [_apart(some, population, residences, spells) for some in SomePartnerships.batches(population.partnerships)]
    yield "a couple lives in one parish", "partnerships", np.concatenate(apart)


def _born_elsewhere(some: SomePeople, residences: Residences, spells: Spells) -> Array:
    born = some.born_here & ~some.from_structure & (some.mother_id != NOBODY)
    children, mothers, days = some.ids_where(born), some.mother_id[born], some.birth_date[born]
    own, hers = (residences.parish[spells.rows(ids, days)] for ids in (children, mothers))
    return np.asarray(children[own != hers])


def _apart(some: SomePartnerships, population: Population, residences: Residences, spells: Spells) -> Array:
    """While both are in the run, they start in one parish and make the same moves."""
    people, both = population.people, np.array([some.male_id, some.female_id])
    first = np.maximum(np.minimum(some.start_date, some.marriage_date), people.entry[both].max(axis=0))
    end = np.minimum(population.partnership_end[some.rows], people.exit[both].min(axis=0))
    living = first < end
    rows, last = (np.array([spells.rows(ids[living], day[living]) for ids in both]) for day in (first, end - 1))
    moves = last - rows
    apart = _differ(residences.parish[rows]) | _differ(moves)
    for move in range(1, moves.max(initial=0) + 1):
        moving = np.flatnonzero(~apart & (moves[0] >= move))
        later = rows[:, moving] + move
        apart[moving] = _differ(residences.parish[later]) | _differ(residences.from_date[later])
    return np.asarray(some.ids_where(living)[apart])


def _differ(his_and_hers: Array) -> Array:
    return np.asarray(his_and_hers[0] != his_and_hers[1])
