"""What a household tells the enumerator, under customs.

A couple who are not wed pass as man and wife, or else she is his housekeeper. An unmarried child who lives with its
mother's husband goes by his surname: always if he is its father, and often, under 16, if he is its stepfather, who
then enters it as his own.

Some lodgers are called boarders, and small ones without a parent nurse children.

On census night a few people are away from home, as visitors to their mother or to a household of their own parish.
Some children are staying with a grandparent, an aunt or an uncle, and are entered as that household's kin.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.customs import Customs
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import follow
from valipop_core.records.relations import CHILDREN, WORDS
from valipop_core.records.subjects import Couple, Person

_RENAMED_UNDER, _NURSED_UNDER = 16, 10
_VISITS_FROM, _CHILDRENS_VISITS = 15, 0.3
"""In Cornwall in 1851, 0.5% of children under 15 were visitors, and 1.5% of those older."""
_WITH_KIN_FROM, _WITH_KIN_UNDER = 2, 20
_HOSTS = [WORDS.index(word) for word in ("head", "wife", "husband")]
_TO_MOTHER = 0.5
"""The share of visitors who go to their mother, if she lives elsewhere. It is assumed."""


class Night(NamedTuple):
    """Everyone who is counted, and the number of the household that each lives in."""

    people: Person
    day: int
    customs: Customs
    households: Array
    household_of: Array
    """By id. It is 0 for anyone who is not counted, and for NOBODY."""

    def lives_with(self, others: Array) -> Array:
        return np.asarray(self.household_of[others] == self.households)

    def is_under(self, age: int) -> Array:
        return np.asarray(age_on(self.people.born.days, self.day) < age)

    def holds(self, key: str, times: Array | float = 1) -> Array:
        """Drawn afresh for each person at each census."""
        return self.customs.holds(key, mix(self.people.keys, stream(0, "census", self.day)), self.day, times)


def night_of(people: Person, day: int, customs: Customs, households: Array) -> Night:
    household_of = np.zeros(len(people.register.population.people) + 1, np.int32)
    household_of[people.ids] = households
    return Night(people, day, customs, households, household_of)


def passing_husbands(night: Night) -> Array:
    """For both of each couple who pass as married, the man. NOBODY for anyone else."""
    register, people = night.people.register, night.people
    couple = Couple(register, register.households.last_by(people.ids, register.begun, night.day))
    unwed = (couple.wedding.days > night.day) & (couple.separation.days > night.day)
    passing = night.customs.holds("passing_as_married", couple.keys, night.day)
    return np.where(unwed & passing & night.lives_with(people.partner_in(couple).ids), couple.man.ids, NOBODY)


def with_children_renamed(night: Night, namesakes: Array, is_single: Array) -> Array:
    """`namesakes` has, for each person, the one whose surname of birth they go by."""
    people, by_id = night.people, np.full(len(night.household_of), NOBODY, np.int32)
    by_id[people.ids] = namesakes
    mother = people.mother
    husband = np.where(by_id[mother.ids] == mother.ids, NOBODY, by_id[mother.ids])
    as_stepchild = night.is_under(_RENAMED_UNDER) & night.customs.holds("stepchildren_renamed", mother.keys, night.day)
    at_home = night.lives_with(mother.ids) & night.lives_with(husband) & is_single
    return np.where(at_home & ((husband == people.father.ids) | as_stepchild), husband, namesakes)


def customary_relations(night: Night, relations: Array, passing: Array, has_heads_name: Array) -> Array:
    people = night.people
    partner, lodger = (relations == WORDS.index(word) for word in ("partner", "lodger"))
    orphaned = ~night.lives_with(people.mother.ids) & ~night.lives_with(people.father.ids)
    cases = {
        "husband": partner & passing & people.male,
        "wife": partner & passing,
        "son": (relations == WORDS.index("stepson")) & has_heads_name,
        "daughter": (relations == WORDS.index("stepdaughter")) & has_heads_name,
        "lodger": partner & people.male,
        "housekeeper": partner,
        "nurse child": lodger & orphaned & night.is_under(_NURSED_UNDER) & night.holds("nurse_children"),
        "boarder": lodger & _takes_boarders(night),
    }
    return np.select(list(cases.values()), list(map(WORDS.index, cases)), relations)


def _takes_boarders(night: Night) -> Array:
    """A household calls all its lodgers by one word."""
    keys = np.zeros(night.households.max(initial=0) + 1, np.uint64)
    np.add.at(keys, night.households, night.people.keys)
    return night.customs.holds("boarders", keys, night.day)[night.households]


def households_visited(night: Night, is_head: Array, parishes: Array) -> Array:
    """The household in which each spends the night. `parishes` has a code for each household, from number 1 on."""
    weights = np.where(night.is_under(_VISITS_FROM), _CHILDRENS_VISITS, 1) * ~is_head
    rows = np.flatnonzero(night.holds("visitors", weights * len(weights) / max(weights.sum(), 1)))
    visitors, own = night.people.rows(rows), night.households[rows]
    draws = mix(visitors.keys, stream(0, "whom a visitor visits", night.day))
    by_parish = np.argsort(parishes, kind="stable")
    first, end = (parishes[by_parish].searchsorted(parishes[own - 1], side) for side in ("left", "right"))
    neighbours = 1 + by_parish[first + (luck(draws, stream(0, "neighbour")) * (end - first)).astype(int)]
    mothers = follow(night.household_of, visitors.mother.ids, 0)
    to_mother = (mothers != 0) & (mothers != own) & (luck(draws, stream(0, "mother")) < _TO_MOTHER)
    households = night.households.copy()
    households[rows] = np.where(to_mother, mothers, neighbours)
    return households


def households_of_kin(night: Night, relations: Array) -> Array:
    """The household in which each spends the night, if the children who stay with kin are the only ones away."""
    is_of_an_age = night.is_under(_WITH_KIN_UNDER) & ~night.is_under(_WITH_KIN_FROM)
    rows = np.flatnonzero(np.isin(relations, CHILDREN) & is_of_an_age & night.holds("children_with_kin"))
    children, hosted_in = night.people.rows(rows), np.zeros_like(night.household_of)
    hosted_in[night.people.ids] = night.households * np.isin(relations, _HOSTS)
    draws, households = mix(children.keys, stream(0, "whom a child stays with", night.day)), night.households.copy()
    kin = [own for parent in (children.mother, children.father) for own in _parents_and_a_sibling(parent, draws)]
    choices = hosted_in[np.array(kin)]
    turns = luck(draws, np.arange(len(kin), dtype=np.uint64)[:, None]) + (
        (choices == 0) | (choices == households[rows])
    )
    chosen = np.take_along_axis(choices, turns.argmin(axis=0)[None], axis=0)[0]
    households[rows] = np.where(turns.min(axis=0) < 1, chosen, households[rows])
    return households


def _parents_and_a_sibling(people: Person, draws: Array) -> tuple[Array, Array, Array]:
    """The sibling is drawn among all their parents' children, and is NOBODY if the draw falls on themselves."""
    siblings, family = people.register.children, people.parents.ids
    place = (luck(draws, stream(0, "which sibling")) * siblings.count(family)).astype(int)
    sibling = siblings.nth(family, place)
    return people.mother.ids, people.father.ids, np.where(sibling == people.ids, NOBODY, sibling)
