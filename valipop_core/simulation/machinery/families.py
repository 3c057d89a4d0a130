"""Finds the families that migrate together, as `population/custody.py` defines them."""

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.kernel_parts import count_up_to, fetch_for_later, kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.population.custody import ADULT_AGE, guardian, is_dependent
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step


def households_of(state: State, step: Step, roster: Roster, sample: Array) -> tuple[Array, Array]:
    """The members of the households that people in `sample` head, and the place in `sample` of each member's head.

    The sample and the members are positions in the roster. A couple's head is the woman, and an orphan has no
    household.
    """
    people, couples, sampled = state.people.data, state.couples.data, roster.id[sample]
    marked = np.zeros(state.people.count + 1, bool)  # The extra place answers for NOBODY.
    _mark(marked, people, couples, sampled, step.start)
    near = np.flatnonzero(_near(marked, people, roster.id, roster.age, len(roster.women)))
    places = places_in(sampled, _heads(people, couples, roster.id[near], roster.age[near], step.start))
    kept = (places != NOBODY).nonzero()[0]
    return near[kept], places[kept]


@kernel
def _mark(marked: Array, people: Array, couples: Array, sampled: Array, day: int) -> None:
    """The sample's women with their partners, and its single men."""
    for i in range(len(sampled)):
        fetch_for_later(people, sampled, i)
        person = people[sampled[i]]
        if not _lives_with_a_woman(person, day):
            marked[sampled[i]] = True
        if not person.male and person.partnership != NOBODY:
            marked[couples[person.partnership].man] = True


@kernel
def _near(marked: Array, people: Array, ids: Array, ages: Array, women: int) -> Array:
    """The marked and their young children: all who might live in the sample's households."""
    near = np.empty(len(ids), np.bool_)
    for i in range(len(ids)):
        near[i] = marked[np.uint32(ids[i])]
    for first, end in ((np.int64(0), women), (women, len(ids))):
        for i in range(np.uint64(first + count_up_to(ages[first:end], -ADULT_AGE, -1)), np.uint64(end)):
            fetch_for_later(people, ids, i)
            near[i] |= marked[people[ids[i]].mother] | marked[people[ids[i]].father]
    return near


@kernel
def _heads(people: Array, couples: Array, ids: Array, ages: Array, day: int) -> Array:
    heads = np.empty(len(ids), np.int32)
    for i in range(len(ids)):
        fetch_for_later(people, ids, i)
        heads[i] = ids[i]
        if is_dependent(ages[i], people[ids[i]].latest != NOBODY):
            heads[i] = _guardian(people, couples, ids[i], day)
        if heads[i] != NOBODY and _lives_with_a_woman(people[heads[i]], day):
            heads[i] = couples[people[heads[i]].partnership].woman
    return heads


@kernel_part
def _lives_with_a_woman(person: np.record, day: int) -> bool:
    return bool(person.male and person.partnership != NOBODY and person.single_from >= day)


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


@kernel
def places_in(ids: Array, sought: Array) -> Array:
    """The place among the ids of each that is sought, or NOBODY. Ids that leave the same remainder form a chain."""
    size = 1
    while size < 2 * len(ids):
        size *= 2
    latest, earlier, places = np.empty(size, np.int32), np.empty(len(ids), np.int32), np.empty(len(sought), np.int64)
    for remainder in range(size):
        latest[remainder] = NOBODY
    for place in range(len(ids)):
        earlier[place], latest[ids[place] & (size - 1)] = latest[ids[place] & (size - 1)], place
    for i in range(len(sought)):
        place = latest[sought[i] & (size - 1)]
        while place != NOBODY and ids[place] != sought[i]:
            place = earlier[place]
        places[i] = place
    return places
