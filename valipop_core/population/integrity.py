"""The rules that always hold. They read the stored columns and share no code with the simulator."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from valipop_core.config.settings import IntegritySettings, days_in
from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.numerics.ordering import order_by
from valipop_core.population.batches import by_mothers
from valipop_core.population.columns import MARRIAGE_AGE, Population, follow
from valipop_core.population.residence_rules import residence_findings
from valipop_core.population.selections import SomePartnerships, SomePeople

_UNTRACKED = "nobody has an event once untracked"
_ADULTERY = "a birth is marked adulterous only if the father has another partner"


@dataclass(frozen=True)
class Limits:
    """In days, with the run's end as a day number."""

    gestation: int
    spacing: int
    end: int
    cousins_may_marry: bool = False
    parish_sizes: Array | None = None
    """Without these, any parish's number will do."""

    @classmethod
    def of(cls, settings: IntegritySettings, parish_sizes: Array | None = None) -> Self:
        waits = days_in(settings.min_gestation_period), days_in(settings.min_birth_spacing)
        return cls(*waits, day_number(settings.tE), settings.cousin_marriage, parish_sizes)


@dataclass(frozen=True)
class Breach:
    """A rule, and the rows of people or partnerships that break it."""

    rule: str
    table: str
    ids: Array

    def __str__(self) -> str:
        return f"{self.rule}: {len(self.ids)} {self.table}, such as id {', '.join(map(str, self.ids[:3]))}"


_Findings = Iterator[tuple[str, Array]]
"""A rule, and whether each row of a batch breaks it."""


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
    people, couples = population.people, population.partnerships

    def of_people(rules: Callable[[SomePeople, Population, Limits], _Findings]) -> list[Breach]:
        return _gathered("people", ((some, rules(some, population, limits)) for some in SomePeople.batches(people)))

    def of_couples(rules: Callable[[SomePartnerships, Population, Limits], _Findings]) -> list[Breach]:
        batches = SomePartnerships.batches(couples)
        return _gathered("partnerships", ((some, rules(some, population, limits)) for some in batches))

    references = [*of_people(_parents_exist), *of_couples(_partners_exist)]
    yield from references
    if any(len(breach.ids) for breach in references):  # The other rules follow ids.
        return
    yield from (*of_people(_families), *of_couples(_founding), *of_people(_lives), *of_couples(_in_time))
    yield from (*of_people(_parents), *_spacing(population, limits), *of_couples(_couples))
    yield from (*of_people(_untracked_parents), *of_couples(_untracked_partners))
    his, hers = (_pairs_sharing(population, partner) for partner in (couples.male_id, couples.female_id))
    yield from (*_succession(population, couples.male_id, *his), *_succession(population, couples.female_id, *hers))
    yield from (_adultery(population, *his), *of_people(_adulterous_births), *of_couples(_blood))
    yield from (_affinity(population, couples.female_id, *his), _affinity(population, couples.male_id, *hers))
    if residences := population.residences:
        found = residence_findings(population, residences, limits.parish_sizes, limits.end)
        yield from (Breach(rule, table, np.unique(ids)) for rule, table, ids in found)


def _gathered(table: str, batches: Iterable[tuple[SomePeople | SomePartnerships, _Findings]]) -> list[Breach]:
    found: dict[str, list[Array]] = {}
    for some, findings in batches:
        for rule, broken in findings:
            found.setdefault(rule, []).append(some.ids_where(broken))
    return [Breach(rule, table, np.concatenate(ids)) for rule, ids in found.items()]


def _dangling(ids: Array, count: int, lowest: int = NOBODY) -> Array:
    return np.asarray((ids < lowest) | (ids >= count))


def _parents_exist(some: SomePeople, population: Population, limits: Limits) -> _Findings:
    people, couples = len(population.people), len(population.partnerships)
    parents = _dangling(some.mother_id, people) | _dangling(some.father_id, people)
    yield "every id resolves", parents | _dangling(some.partnership_id, couples)


def _partners_exist(some: SomePartnerships, population: Population, limits: Limits) -> _Findings:
    people = len(population.people)
    partners = _dangling(some.male_id, people, 0) | _dangling(some.female_id, people, 0)
    yield "every id resolves", partners | _dangling(some.custodian_id, people)


def _families(some: SomePeople, population: Population, limits: Limits) -> _Findings:
    couples = population.partnerships
    woman, man = (follow(partner, some.partnership_id) for partner in (couples.female_id, couples.male_id))
    yield "a child's parents are its partnership's partners", (woman != some.mother_id) | (man != some.father_id)


def _founding(some: SomePartnerships, population: Population, limits: Limits) -> _Findings:
    man, woman = _partners(some, population)
    yield "a partnership is of a man and a woman", ~man.male | woman.male
    unwed = ~population.has_children[some.rows] & (some.start_date != some.marriage_date)
    yield "a partnership without a child starts at its wedding", unwed


def _partners(some: SomePartnerships, population: Population) -> tuple[SomePeople, SomePeople]:
    return SomePeople(population.people, some.male_id), SomePeople(population.people, some.female_id)


def _any_from(day: Array | int, *dates: Array) -> Array:
    """Whether any of these dates is on or after that day."""
    return np.asarray(np.any([(date >= day) & (date != NEVER) for date in dates], axis=0))


def _lives(some: SomePeople, population: Population, limits: Limits) -> _Findings:
    born, came = some.birth_date, some.immigration_date
    yield "nobody dies before birth", some.death_date < born
    ends = some.death_date, some.emigration_date, some.untracking_date
    exits = np.sum([day != NEVER for day in ends], axis=0, dtype=np.int8)
    disorder = (came < born) | (some.resident & (some.exit < some.entry)) | (exits > 1)
    invented = ~some.resident & ((came != NEVER) | (some.leaving != NEVER) | some.from_structure)
    yield "nobody dies or leaves before arriving, or dies after leaving", disorder | invented
    yield "nothing is dated on or after tE", _any_from(limits.end, born, came, *ends)


def _in_time(some: SomePartnerships, population: Population, limits: Limits) -> _Findings:
    late = _any_from(limits.end, some.start_date, some.marriage_date, some.separation_date)
    yield "nothing is dated on or after tE", late


def _parents(some: SomePeople, population: Population, limits: Limits) -> _Findings:
    people, abroad = population.people, np.flatnonzero(~some.born_here)
    for rule, ids, days_before in (
        ("a mother is alive and in the country at the birth", some.mother_id, 0),
        ("a father is alive and in the country at the conception", some.father_id, limits.gestation),
    ):
        day, first = some.birth_date - days_before, people.here_since.take(ids)
        first[abroad] = people.birth_date[ids[abroad]]  # Of a child born abroad we ask only that the parent was alive.
        yield rule, (ids != NOBODY) & ((day < first) | (day > people.exit.take(ids)))


def _spacing(population: Population, limits: Limits) -> Iterator[Breach]:
    people, found = population.people, []
    for _, child in by_mothers(people):
        children = SomePeople(people, child)
        same_mother, gap = np.diff(children.mother_id) == 0, np.diff(children.birth_date)
        other_father = np.diff(children.father_id) != 0
        found.append(child[1:][same_mother & (gap < max(limits.spacing, 1)) & ((gap > 0) | other_father)])
    yield Breach("a woman's births are twins or min_birth_spacing apart", "people", np.concatenate(found))


def _couples(some: SomePartnerships, population: Population, limits: Limits) -> _Findings:
    man, woman = _partners(some, population)
    wedding, end = some.marriage_date, population.partnership_end[some.rows]
    married, younger = wedding != NEVER, np.maximum(man.birth_date, woman.birth_date)
    too_young = age_on(younger, np.where(married, wedding, younger)) < MARRIAGE_AGE
    yield f"spouses are at least {MARRIAGE_AGE}", married & too_young
    yield "a wedding falls before the partnership ends", married & (wedding >= end)

    both = np.array([some.male_id, some.female_id])
    since = population.people.here_since.take(both)
    first, last = since.max(axis=0), population.people.exit.take(both).min(axis=0)
    residents = man.resident & woman.resident
    # Only a couple that came from abroad, or never came, has a past outside the country.
    abroad = (~man.born_here & ~woman.born_here & (since[0] == since[1])) | ~residents
    absent = (np.minimum(some.start_date, wedding) < np.where(abroad, younger, first)) | (some.start_date > last)
    absent |= residents & _any_from(last + 1, wedding, some.separation_date)
    yield "nobody acts before arriving, after leaving or after death", absent
    yield "a couple separates after its last birth", some.separation_date <= population.last_birth[some.rows]
    he_left, she_left = man.emigration_date, woman.emigration_date
    parted = (he_left != she_left) & (np.minimum(he_left, she_left) < end)
    yield "a partnership ends only by death or separation", parted


def _untracked_parents(some: SomePeople, population: Population, limits: Limits) -> _Findings:
    untracked = (follow(population.people.untracking_date, ids, NEVER) for ids in (some.mother_id, some.father_id))
    yield _UNTRACKED, some.birth_date >= np.minimum(*untracked)


def _untracked_partners(some: SomePartnerships, population: Population, limits: Limits) -> _Findings:
    first = np.minimum(*(partner.untracking_date for partner in _partners(some, population)))
    yield _UNTRACKED, _any_from(first, some.start_date, some.marriage_date, some.separation_date)


def _pairs_sharing(population: Population, partner: Array) -> tuple[Array, Array]:
    """Every pair of one person's partnerships, as the earlier ones and the later ones."""
    order = order_by(partner, population.partnerships.start_date)
    person = partner[order]
    first, lag = np.flatnonzero(person[:-1] == person[1:]), 1
    earlier, later = [order[first]], [order[first + lag]]
    while len(first):
        lag += 1
        first = first[first + lag < len(order)]
        first = first[person[first] == person[first + lag]]
        earlier.append(order[first])
        later.append(order[first + lag])
    return np.concatenate(earlier), np.concatenate(later)


def _succession(population: Population, partner: Array, earlier: Array, later: Array) -> Iterator[Breach]:
    second, end = SomePartnerships(population.partnerships, later), population.partnership_end[earlier]
    overlap = (second.marriage_date != NEVER) & (second.marriage_date <= end)
    yield Breach("a wedding falls after each earlier partnership has ended", "partnerships", later[overlap])
    # Only the man of an adulterous partnership may have another partner.
    allowed = second.adulterous & population.people.male[partner[later]]
    both = ~allowed & (second.start_date < end)
    yield Breach("nobody has two marriages or households at once", "partnerships", later[both])


def _adultery(population: Population, earlier: Array, later: Array) -> Breach:
    """From the pairs of one man's partnerships."""
    couples = population.partnerships
    partnered = np.zeros(len(couples), bool)
    partnered[later[couples.start_date[later] < population.partnership_end[earlier]]] = True
    return Breach(_ADULTERY, "partnerships", np.flatnonzero(couples.adulterous & ~partnered))


def _adulterous_births(some: SomePeople, population: Population, limits: Limits) -> _Findings:
    yield _ADULTERY, some.adulterous != follow(population.partnerships.adulterous, some.partnership_id, False)


def _blood(some: SomePartnerships, population: Population, limits: Limits) -> _Findings:
    links = population.people.mother_id, population.people.father_id

    def self_and_ancestors(person: Array) -> list[Array]:
        parents = [ids.take(person) for ids in links]
        return [person, *parents, *(follow(ids, parent) for parent in parents for ids in links)]

    related = np.zeros(len(some), bool)
    hers = np.array(self_and_ancestors(some.female_id))
    for place, his in enumerate(self_and_ancestors(some.male_id)):
        # First cousins share only grandparents, who stand after the person and the two parents.
        barred = hers[:3] if limits.cousins_may_marry and place >= 3 else hers
        related |= (his != NOBODY) & (his == barred).any(axis=0)
    yield f"partners are not kin {'closer than' if limits.cousins_may_marry else 'as close as'} first cousins", related


def _affinity(population: Population, other: Array, earlier: Array, later: Array) -> Breach:
    one, two = other[earlier], other[later]
    kin = np.zeros(len(one), bool)
    for parent in (population.people.mother_id, population.people.father_id):
        of_one, of_two = parent[one], parent[two]
        siblings = (of_one == of_two) & (of_one != NOBODY) & (one != two)
        kin |= siblings | (of_one == two) | (of_two == one)
    return Breach("nobody partners a former partner's parent, child or sibling", "partnerships", later[kin])
