"""Finds the families that migrate together, as `population/households.py` defines them."""

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.kernel_parts import fetch_for_later, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.population.households import ADULT_AGE, guardian, is_dependent
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.sampling import positions
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step


def households_of(state: State, step: Step, roster: Roster, sample: Array) -> tuple[Array, Array]:
    """The members of the households that people in `sample` head, and each member's head.

    All three are positions in the roster. A couple's head is the woman, and an orphan has no household.
    """
    people, couples = state.people.data, state.couples.data
    sampled = roster.id[sample]
    near = _near(people, couples, roster.id, roster.age, roster.mother, roster.father, sampled, state.people.count)
    heads = _heads(people, couples, roster.id[near], roster.age[near], step.start)
    by_id = order_by(sampled)
    ids = np.append(sampled[by_id], np.int32(np.iinfo(np.int32).max))
    found = np.searchsorted(ids, heads)
    kept = ids[found] == heads
    return near[kept], sample[by_id[found[kept]]]


@kernel
def _near(
    people: Array, couples: Array, ids: Array, ages: Array, mothers: Array, fathers: Array, sampled: Array, count: int
) -> Array:
    """The sample, their partners and the young children of either: all who might live with them."""
    marked = np.zeros(count + 1, np.bool_)  # The extra place answers for NOBODY.
    for i, person in enumerate(sampled):
        fetch_for_later(people, sampled, i)
        marked[person] = True
        if not people[person].male and people[person].partnership != NOBODY:
            marked[couples[people[person].partnership].man] = True
    near = np.empty(len(ids), np.bool_)
    for i in range(len(ids)):
        near[i] = marked[np.uint64(ids[i])]
        if ages[i] < ADULT_AGE:
            near[i] |= marked[mothers[i]] | marked[fathers[i]]
    return positions(near)


@kernel
def _heads(people: Array, couples: Array, ids: Array, ages: Array, day: int) -> Array:
    heads = ids.copy()
    for i in range(len(ids)):
        fetch_for_later(people, ids, i)
        if is_dependent(ages[i], people[ids[i]].latest != NOBODY):
            heads[i] = _guardian(people, couples, ids[i], day)
        if heads[i] != NOBODY:
            adult = people[heads[i]]
            if adult.male and adult.partnership != NOBODY and adult.single_from >= day:
                heads[i] = couples[adult.partnership].woman
    return heads


@kernel_part
def _guardian(people: Array, couples: Array, child: int, day: int) -> int:
    if people[child].family == NOBODY:
        return NOBODY
    parents = couples[people[child].family]
    she_is_here, he_is_here = _is_here(people[parents.woman], day), _is_here(people[parents.man], day)
    he_has_custody = parents.custodian == parents.man
    return guardian(parents.woman, parents.man, she_is_here, he_is_here, he_has_custody, parents.adulterous)


@kernel_part
def _is_here(person: np.record, day: int) -> bool:
    return bool(person.resident and person.death >= day and person.departure == NEVER)
