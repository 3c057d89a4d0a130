"""The events of a population, read from its stored dates. It needs no inputs, so one serves many checks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.ordering import order_by, starts_of
from valipop_core.population.columns import Population, follow


@dataclass(frozen=True)
class ObservedMaternities:
    """Those in the country."""

    day: Array
    size: Array
    mothers_age: Array
    fathers_age: Array
    earlier_children: Array
    couples_children: Array
    """Counting the newborn."""
    new_couple: Array
    adulterous: Array
    after_wedding: Array
    then_separated: Array


@dataclass(frozen=True, eq=False)
class History:
    """The births and families of a population, worked out when first needed."""

    population: Population

    def age(self, ids: Array, days: Array) -> Array:
        return np.asarray(np.minimum(age_on(self.population.people.birth_date[ids], days), MAX_AGE))

    @cached_property
    def maternities(self) -> ObservedMaternities:
        people, couples = self.population.people, self.population.partnerships
        child = np.flatnonzero(people.mother_id != NOBODY).astype(np.int32)
        child = child[order_by(people.mother_id[child], people.birth_date[child])]
        mother, day, couple = people.mother_id[child], people.birth_date[child], people.partnership_id[child]
        first = np.flatnonzero((np.diff(mother, prepend=NOBODY) != 0) | (np.diff(day, prepend=NEVER) != 0))
        size = np.diff(first, append=len(child)).astype(np.int32)
        hers = people.children_before_entry[mother] + _earlier_with_same(mother)
        theirs = couples.children_before_entry[couple] + _earlier_with_same(couple)

        here = people.born_here[child[first]]
        first, size = first[here], size[here]
        mother, day, couple = mother[first], day[first], couple[first]
        return ObservedMaternities(
            day=day,
            size=size,
            mothers_age=self.age(mother, day),
            fathers_age=self.age(couples.male_id[couple], day),
            earlier_children=hers[first],
            couples_children=theirs[first] + size,
            new_couple=theirs[first] == 0,
            adulterous=couples.adulterous[couple],
            after_wedding=couples.marriage_date[couple] < day,
            then_separated=(self.population.own_separation[couple] != NEVER)
            & (self.population.last_birth[couple] == day),
        )

    @cached_property
    def family_sizes(self) -> Array:
        family = self.population.people.partnership_id
        before = self.population.partnerships.children_before_entry
        return np.asarray(before + np.bincount(family[family != NOBODY], minlength=len(before)))

    @cached_property
    def exchanged(self) -> tuple[Array, Array]:
        """The emigrants and immigrants of `migration/rate`, who pair off by sex, date of birth and day of moving."""
        people = self.population.people
        ids = [np.flatnonzero(days != NEVER) for days in (people.emigration_date, people.immigration_date)]
        left, came = (
            (days[own].astype(np.int64) * 2**32 + people.birth_date[own]) * 2 + people.male[own]
            for days, own in zip((people.emigration_date, people.immigration_date), ids, strict=True)
        )
        return ids[0][np.isin(left, came)], ids[1][np.isin(came, left)]

    @cached_property
    def emigrant_clustering(self) -> float:
        """The size of the average emigrant's party: the factor by which it inflates the variance."""
        people, couples = self.population.people, self.population.partnerships
        left = people.emigration_date
        ids, head = np.flatnonzero(left != NEVER), np.arange(len(people), dtype=np.int32)
        together = (left[couples.male_id] != NEVER) & (left[couples.male_id] == left[couples.female_id])
        head[couples.male_id[together]] = couples.female_id[together]
        for parent in (people.father_id[ids], people.mother_id[ids]):
            along = follow(left, parent, NEVER) == left[ids]
            head[ids[along]] = head[parent[along]]
        return float(np.bincount(head[ids])[head[ids]].mean()) if len(ids) else 1.0


def _earlier_with_same(groups: Array) -> Array:
    order, earlier = order_by(groups), np.empty(len(groups), np.int32)
    earlier[order] = np.arange(len(groups), dtype=np.int32) - starts_of(groups, 0)[groups[order]]
    return earlier
