"""The rules that always hold. They read the stored columns and share no code with the simulator."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from valipop_core.config.settings import IntegritySettings, days_in
from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import MARRIAGE_AGE, Population, follow


@dataclass(frozen=True)
class Limits:
    """In days, with the run's end as a day number."""

    gestation: int
    spacing: int
    end: int

    @classmethod
    def of(cls, settings: IntegritySettings) -> Self:
        return cls(days_in(settings.min_gestation_period), days_in(settings.min_birth_spacing), day_number(settings.tE))


@dataclass(frozen=True)
class Breach:
    """A rule, and the rows of people or partnerships that break it."""

    rule: str
    table: str
    ids: Array

    def __str__(self) -> str:
        return f"{self.rule}: {len(self.ids)} {self.table}, such as id {', '.join(map(str, self.ids[:3]))}"


_Findings = Iterator[tuple[str, str, Array]]
"""A rule, the table that it is about, and the ids that break it."""


def check_integrity(population: Population, limits: Limits) -> dict[str, Any]:
    """The numbers of rows checked and the rules that hold. A breach raises an error with the ids."""
    found = list(_findings(population, limits))
    broken = [str(breach) for breach in found if len(breach.ids)]
    if broken:
        raise ValipopError("\n  ".join(["The population breaks rules that must always hold:", *broken]))
    sizes = {"people": len(population.people), "partnerships": len(population.partnerships)}
    return {**sizes, "rules_that_hold": list(dict.fromkeys(breach.rule for breach in found))}


def breaches(population: Population, limits: Limits) -> list[Breach]:
    """The rules that are broken, which for a true run is none."""
    return [breach for breach in _findings(population, limits) if len(breach.ids)]


def _findings(population: Population, limits: Limits) -> Iterator[Breach]:
    references = [Breach(*finding) for finding in _references(population)]
    yield from references
    if not any(len(breach.ids) for breach in references):  # The other rules follow ids.
        for rules in _RULES:
            yield from (Breach(*finding) for finding in rules(population, limits))


def _references(population: Population) -> _Findings:
    people, couples = population.people, population.partnerships

    def dangling(ids: Array, count: int, lowest: int) -> Array:
        return np.asarray((ids < lowest) | (ids >= count))

    parents = dangling(people.mother_id, len(people), NOBODY) | dangling(people.father_id, len(people), NOBODY)
    family = dangling(people.partnership_id, len(couples), NOBODY)
    yield "every id resolves", "people", np.flatnonzero(parents | family)
    partners = dangling(couples.male_id, len(people), 0) | dangling(couples.female_id, len(people), 0)
    custodian = dangling(couples.custodian_id, len(people), NOBODY)
    yield "every id resolves", "partnerships", np.flatnonzero(partners | custodian)


def _families(population: Population, limits: Limits) -> _Findings:
    people, couples = population.people, population.partnerships
    mismatch = (follow(couples.female_id, people.partnership_id) != people.mother_id) | (
        follow(couples.male_id, people.partnership_id) != people.father_id
    )
    yield "a child's parents are its partnership's partners", "people", np.flatnonzero(mismatch)
    wrong_sex = ~people.male[couples.male_id] | people.male[couples.female_id]
    yield "a partnership is of a man and a woman", "partnerships", np.flatnonzero(wrong_sex)
    unwed = ~population.has_children & (couples.start_date != couples.marriage_date)
    yield "a partnership without a child starts at its wedding", "partnerships", np.flatnonzero(unwed)


def _lives(population: Population, limits: Limits) -> _Findings:
    people = population.people
    born, died, came, left = (people.birth_date, people.death_date, people.immigration_date, people.emigration_date)
    yield "nobody dies before birth", "people", np.flatnonzero(died < born)
    untracked = people.untracking_date
    exits = np.sum([day != NEVER for day in (died, left, untracked)], axis=0, dtype=np.int8)
    disorder = (came < born) | (people.resident & (people.exit < people.entry)) | (exits > 1)
    invented = ~people.resident & ((came != NEVER) | (people.leaving != NEVER) | people.from_structure)
    yield (
        "nobody dies or leaves before arriving, or dies after leaving",
        "people",
        np.flatnonzero(disorder | invented),
    )
    couples = population.partnerships
    for table, dates in (
        ("people", (born, died, came, left, untracked)),
        ("partnerships", (couples.start_date, couples.marriage_date, couples.separation_date)),
    ):
        late = np.any([(day >= limits.end) & (day != NEVER) for day in dates], axis=0)
        yield "nothing is dated on or after tE", table, np.flatnonzero(late)


def _parents(population: Population, limits: Limits) -> _Findings:
    people = population.people
    for rule, parent_id, days_before in (
        ("a mother is alive and in the country at the birth", people.mother_id, 0),
        ("a father is alive and in the country at the conception", people.father_id, limits.gestation),
    ):
        child = np.flatnonzero(parent_id != NOBODY)
        parent, day = parent_id[child], people.birth_date[child] - days_before
        # Of a child born abroad we ask only that the parent was alive.
        first = np.where(people.born_here[child], people.here_since[parent], people.birth_date[parent])
        yield rule, "people", child[(day < first) | (day > people.exit[parent])]


def _spacing(population: Population, limits: Limits) -> _Findings:
    people = population.people
    child = np.flatnonzero(people.mother_id != NOBODY)
    child = child[order_by(people.mother_id[child], people.birth_date[child])]
    same_mother, gap = np.diff(people.mother_id[child]) == 0, np.diff(people.birth_date[child])
    other_father = np.diff(people.father_id[child]) != 0
    too_close = same_mother & (gap < max(limits.spacing, 1)) & ((gap > 0) | other_father)
    yield "a woman's births are twins or min_birth_spacing apart", "people", child[1:][too_close]


def _couples(population: Population, limits: Limits) -> _Findings:
    people, couples = population.people, population.partnerships
    man, woman, wedding = couples.male_id, couples.female_id, couples.marriage_date
    married = np.flatnonzero(wedding != NEVER)
    younger = np.maximum(people.birth_date[man], people.birth_date[woman])
    too_young = age_on(younger[married], wedding[married]) < MARRIAGE_AGE
    yield f"spouses are at least {MARRIAGE_AGE}", "partnerships", married[too_young]
    late = wedding[married] >= population.partnership_end[married]
    yield "a wedding falls before the partnership ends", "partnerships", married[late]

    since = people.here_since
    present = (np.maximum(since[man], since[woman]), np.minimum(people.exit[man], people.exit[woman]))
    begun = np.minimum(couples.start_date, wedding)
    # Only a couple that came from abroad, or never came, has a past outside the country.
    abroad = ~people.born_here[man] & ~people.born_here[woman] & (since[man] == since[woman])
    abroad |= ~people.resident[man] | ~people.resident[woman]
    absent = (begun < np.where(abroad, younger, present[0])) | (couples.start_date > present[1])
    for day in (wedding, couples.separation_date):
        absent |= (day != NEVER) & (day > present[1]) & people.resident[man] & people.resident[woman]
    yield "nobody acts before arriving, after leaving or after death", "partnerships", np.flatnonzero(absent)
    early = couples.separation_date <= population.last_birth
    yield "a couple separates after its last birth", "partnerships", np.flatnonzero(early)
    left_on = people.emigration_date
    parted = (left_on[man] != left_on[woman]) & (np.minimum(left_on[man], left_on[woman]) < population.partnership_end)
    yield "a partnership ends only by death or separation", "partnerships", np.flatnonzero(parted)


def _untracking(population: Population, limits: Limits) -> _Findings:
    people, couples = population.people, population.partnerships
    untracked, rule = people.untracking_date, "nobody has an event once untracked"
    first_parent = np.minimum(*(follow(untracked, ids, NEVER) for ids in (people.mother_id, people.father_id)))
    yield rule, "people", np.flatnonzero(people.birth_date >= first_parent)
    first_partner = np.minimum(untracked[couples.male_id], untracked[couples.female_id])
    days = (couples.start_date, couples.marriage_date, couples.separation_date)
    yield (
        rule,
        "partnerships",
        np.flatnonzero(np.any([(day >= first_partner) & (day != NEVER) for day in days], axis=0)),
    )


def _succession(population: Population, limits: Limits) -> _Findings:
    couples, end = population.partnerships, population.partnership_end
    for partner in (couples.male_id, couples.female_id):
        earlier, later = _pairs_sharing(partner, couples.start_date)
        overlap = (couples.marriage_date[later] != NEVER) & (couples.marriage_date[later] <= end[earlier])
        yield "a wedding falls after each earlier partnership has ended", "partnerships", later[overlap]
        # Only the man of an adulterous partnership may have another partner.
        allowed = couples.adulterous[later] & population.people.male[partner[later]]
        both = ~allowed & (couples.start_date[later] < end[earlier])
        yield "nobody has two marriages or households at once", "partnerships", later[both]


def _adultery(population: Population, limits: Limits) -> _Findings:
    people, couples = population.people, population.partnerships
    partnered = np.zeros(len(couples), bool)
    earlier, later = _pairs_sharing(couples.male_id, couples.start_date)
    partnered[later[couples.start_date[later] < population.partnership_end[earlier]]] = True
    rule = "a birth is marked adulterous only if the father has another partner"
    yield rule, "partnerships", np.flatnonzero(couples.adulterous & ~partnered)
    yield (
        rule,
        "people",
        np.flatnonzero(people.adulterous != follow(couples.adulterous, people.partnership_id, False)),
    )


def _blood(population: Population, limits: Limits) -> _Findings:
    people, couples = population.people, population.partnerships

    def self_and_ancestors(person: Array) -> list[Array]:
        parents = [people.mother_id[person], people.father_id[person]]
        return [person, *parents, *(follow(ids, p) for p in parents for ids in (people.mother_id, people.father_id))]

    related = np.zeros(len(couples), bool)
    hers = self_and_ancestors(couples.female_id)
    for his in self_and_ancestors(couples.male_id):
        related |= (his != NOBODY) & np.any([his == ancestor for ancestor in hers], axis=0)
    yield "partners are not kin as close as first cousins", "partnerships", np.flatnonzero(related)


def _affinity(population: Population, limits: Limits) -> _Findings:
    people, couples = population.people, population.partnerships
    for partner, other in ((couples.male_id, couples.female_id), (couples.female_id, couples.male_id)):
        earlier, later = _pairs_sharing(partner, couples.start_date)
        one, two = other[earlier], other[later]
        kin = np.zeros(len(one), bool)
        for parent in (people.mother_id, people.father_id):
            siblings = (parent[one] == parent[two]) & (parent[one] != NOBODY) & (one != two)
            kin |= siblings | (parent[one] == two) | (parent[two] == one)
        yield "nobody partners a former partner's parent, child or sibling", "partnerships", later[kin]


def _pairs_sharing(person: Array, start: Array) -> tuple[Array, Array]:
    """Every pair of one person's partnerships, as the earlier ones and the later ones."""
    order = order_by(person, start)
    first, lag = np.arange(len(order)), 0
    pairs = [(first[:0], first[:0])]
    while len(first):
        lag += 1
        first = first[first + lag < len(order)]
        first = first[person[order[first]] == person[order[first + lag]]]
        pairs.append((order[first], order[first + lag]))
    return np.concatenate([pair[0] for pair in pairs]), np.concatenate([pair[1] for pair in pairs])


_RULES: tuple[Callable[[Population, Limits], _Findings], ...] = (
    *(_families, _lives, _parents, _spacing, _couples, _untracking),
    *(_succession, _adultery, _blood, _affinity),
)
