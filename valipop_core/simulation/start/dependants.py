"""Finds parents for children who enter a run without any: immigrants, and the founders of a structure.

The adults already have pasts, with numbers of children who have no rows. A child takes the place of one of those.
"""

import numpy as np

from valipop_core.inputs.properties import MARRIAGE
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix
from valipop_core.population.custody import ADULT_AGE
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step

_MOTHERS_AGES, _FATHERS_AGES = (16, 46), (18, 70)
"""At a child's birth, from the first up to the second."""
_FATHER_OLDER_BY = 730
"""Days, where the other parent is invented."""
_MOST_ASKED = 300


def give_founders_parents(state: State, step: Step) -> None:
    """Everyone in the state is a founder. Children for whom no couple has a place stay without parents."""
    people = state.people
    minor = age_on(people["birth"], step.start) < ADULT_AGE
    children = np.flatnonzero(minor & (people["latest"] == NOBODY) & (people["children"] == 0))
    mothers = find_parents(state, step, people["birth"][children], people["location"][children], anyone=False)
    give_to_parents(state, step, children[mothers != NOBODY], mothers[mothers != NOBODY])


def find_parents(state: State, step: Step, births: Array, locations: Array, anyone: bool) -> Array:
    """For each child a mother, or a lone father, or NOBODY. Adults and children stand in a random order.

    Couples of its location take children of about the ages of their own, a whole family at a time. The others go to
    couples with places left, or with `anyone` to women who have more children than they bring, to other women, and
    last to single men.
    """
    people, couples = state.people, state.couples
    groups = (locations.astype(np.int64) + 1) * ADULT_AGE + age_on(births, step.start)
    counts = np.bincount(groups, minlength=(int(people["location"].max()) + 2) * ADULT_AGE)
    parents, elder = np.full((2, len(births)), NOBODY)
    # A parent's children so far are a chain, from `youngest` through `elder`.
    chains = births.astype(np.int64), parents, elder, np.full(people.count, NOBODY)
    queues = np.argsort(groups, kind="stable"), counts.cumsum() - counts, counts.cumsum()
    for any_age in (False,) if anyone else (False, True):
        _fill_families(people.data, couples.data[: couples.count], chains, queues, any_age, step.start, step.spacing)
    if anyone:
        women, men = ~people["male"], people["male"] & (people["partnership"] == NOBODY)
        for adults, within_parity in ((women, True), (women, False), (men, False)):
            _place_others(people.data, couples.data, chains, np.flatnonzero(adults), within_parity, step.spacing)
    return np.asarray(parents)


@kernel
def _fill_families(
    people: Array, couples: Array, chains: tuple[Array, ...], queues: tuple[Array, ...],
    any_age: bool, day: int, spacing: int,
) -> None:  # fmt: skip
    """A couple's births are taken as evenly spaced from its first to its last. `any_age` takes the youngest."""
    children, fronts, ends = queues
    for couple in couples:
        first_group = (people[couple.woman].location + 1) * ADULT_AGE
        interval = (couple.together_until - couple.start) / max(couple.children - 1, 1)
        for later_births in range(_taken_by(chains, couple.woman), couple.children):
            own_age = int((day - couple.together_until + later_births * interval) / DAYS_PER_YEAR)
            for attempt in range(ADULT_AGE if any_age else 3):
                age = attempt if any_age else own_age + (0, 1, -1)[attempt]
                group = first_group + age
                waiting = 0 <= age < ADULT_AGE and fronts[group] < ends[group]
                if waiting and _take(people, couples, chains, couple.woman, children[fronts[group]], spacing):
                    fronts[group] += 1
                    break


@kernel
def _place_others(
    people: Array, couples: Array, chains: tuple[Array, ...], adults: Array, within_parity: bool, spacing: int
) -> None:
    """The asking goes on from the last adult who took a child, so that siblings tend to stay together."""
    parents, asked = chains[1], 0
    for child in range(len(parents)):
        for _attempt in range(min(_MOST_ASKED, len(adults)) if parents[child] == NOBODY else 0):
            adult = adults[asked]
            places = people[adult].children + (not within_parity) * (1 + people[adult].male)
            if _taken_by(chains, adult) < places and _take(people, couples, chains, adult, child, spacing):
                break
            asked = (asked + 1) % len(adults)


@kernel
def _taken_by(chains: tuple[Array, ...], adult: int) -> int:
    _, _, elder, youngest = chains
    taken, child = 0, youngest[adult]
    while child != NOBODY:
        taken, child = taken + 1, elder[child]
    return taken


@kernel
def _take(people: Array, couples: Array, chains: tuple[Array, ...], adult: int, child: int, spacing: int) -> bool:
    """Makes the adult the child's parent, if the parents' ages and the siblings' dates of birth allow it."""
    births, parents, elder, youngest = chains
    parent = people[adult]
    her_birth = parent.birth + _FATHER_OLDER_BY * parent.male
    has_partner = parent.partnership != NOBODY
    his_birth = people[couples[parent.partnership].man].birth if has_partner else her_birth - _FATHER_OLDER_BY
    her_age, his_age = (births[child] - her_birth) / DAYS_PER_YEAR, (births[child] - his_birth) / DAYS_PER_YEAR
    if not (_MOTHERS_AGES[0] <= her_age < _MOTHERS_AGES[1] and _FATHERS_AGES[0] <= his_age < _FATHERS_AGES[1]):
        return False
    sibling = youngest[adult]
    while sibling != NOBODY:
        if abs(births[sibling] - births[child]) < spacing:
            return False
        sibling = elder[sibling]
    parents[child], elder[child], youngest[adult] = adult, youngest[adult], child
    return True


def give_to_parents(state: State, step: Step, children: Array, parents: Array) -> None:
    """Records what `find_parents` found. A single parent gets a former partner, who never lives in the country."""
    lone = np.unique(parents[state.people["partnership"][parents] == NOBODY])
    former = _invent_partners(state, step, lone)
    people, couples = state.people, state.couples
    family, births = people["partnership"][parents], people["birth"][children]
    mothers, fathers = couples["woman"][family], couples["man"][family]
    people["family"][children], people["mother"][children], people["father"][children] = family, mothers, fathers
    for rows, ids in ((people, mothers), (people, fathers), (couples, family)):
        own, along = np.unique(ids, return_counts=True)
        rows["children"][own] = np.maximum(rows["children"][own], along)
        rows["children_before_entry"][own] = rows["children"][own] - along
    np.minimum.at(couples["start"], family, births)
    np.maximum.at(couples["together_until"], family, births)
    np.maximum.at(couples["wedding_from"], family, births + 1)
    np.maximum.at(people["last_birth"], mothers, births)
    np.maximum.at(people["next_birth_from"], mothers, births + step.spacing)
    _date_former_partnerships(state, step, lone, former)


def _invent_partners(state: State, step: Step, lone: Array) -> Array:
    people = state.people
    male, keys = people["male"][lone], mix(people["key"][lone], step.salt("former partner"))
    births = people["birth"][lone] + np.where(male, _FATHER_OLDER_BY, -_FATHER_OLDER_BY)
    partners = people.add(len(lone), key=keys, male=~male, birth=births, resident=False)
    man, woman = np.where(male, lone, partners), np.where(male, partners, lone)
    former = state.couples.add(len(lone), man=man, woman=woman, custodian=lone)
    for ids in (lone, partners):
        people["partnership"][ids] = people["latest"][ids] = former
    return former


def _date_former_partnerships(state: State, step: Step, lone: Array, former: Array) -> None:
    """They wed a year before the first child, as often as the marriage table says, and parted after the last."""
    people, couples = state.people, state.couples
    start, her_birth = couples["start"][former], people["birth"][couples["woman"][former]]
    her_age = np.minimum(age_on(her_birth, start), MAX_AGE)
    wed = luck(people["key"][lone], step.salt("former wedding")) < step.ledgers[MARRIAGE].table.by_age[her_age, 0]
    couples["wedding"][former] = np.where(wed & (her_age >= ADULT_AGE), start - 365, NEVER)
    couples["separation"][former] = people["single_from"][lone] = (
        couples["together_until"][former] + step.start + 1
    ) // 2
