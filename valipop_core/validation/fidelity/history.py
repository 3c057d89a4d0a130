"""The events of a population, read from its stored dates. It needs no inputs, so one serves many checks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.ordering import order_by
from valipop_core.population.batches import by_mothers, times_named
from valipop_core.population.columns import Population, follow
from valipop_core.population.spells import Spells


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
    parishes: Parishes = NO_PARISHES

    @property
    def has_moves(self) -> bool:
        """Whether people live in parishes, and have another to go to."""
        return self.population.residences is not None and int(np.count_nonzero(self.parishes.size)) > 1

    @property
    def local_parishes(self) -> Parishes:
        """None without local lives."""
        return self.parishes if self.population.residences else NO_PARISHES

    def age(self, ids: Array, days: Array) -> Array:
        return counted_age(self.population.people.birth_date[ids], days)

    def parish_on(self, ids: Array, days: Array) -> Array:
        assert self.population.residences
        return np.asarray(self.population.residences.parish[self._residences.rows(ids, days)])

    @cached_property
    def _residences(self) -> Spells:
        assert self.population.residences
        return self.population.residences.spells(len(self.population.people))

    @cached_property
    def maternities(self) -> list[ObservedMaternities]:
        """In batches."""
        return [self._maternities_of(children) for _, children in by_mothers(self.population.people)]

    def _maternities_of(self, child: Array) -> ObservedMaternities:
        """`child` has all the children of some women, in order of mother and birth."""
        people, couples = self.population.people, self.population.partnerships
        mother, day, couple = people.mother_id[child], people.birth_date[child], people.partnership_id[child]
        first = np.flatnonzero(_differs(mother) | _differs(day))
        size = np.diff(first, append=len(child))
        by_couple, in_couple = order_by(couple), np.empty(len(child), np.int32)
        in_couple[by_couple] = _place_in_run(couple[by_couple])

        here = people.born_here[child[first]]
        first, size = first[here], size[here]
        hers = _place_in_run(mother)[first]
        mother, day, couple = mother[first].astype(np.intp), day[first], couple[first].astype(np.intp)
        theirs = couples.children_before_entry[couple] + in_couple[first]
        return ObservedMaternities(
            day=day,
            size=_narrow(size),
            mothers_age=_narrow(self.age(mother, day)),
            fathers_age=_narrow(self.age(couples.male_id[couple], day)),
            earlier_children=_narrow(people.children_before_entry[mother] + hers),
            couples_children=_narrow(theirs + size),
            new_couple=theirs == 0,
            adulterous=couples.adulterous[couple],
            after_wedding=couples.marriage_date[couple] < day,
            then_separated=(self.population.own_separation[couple] != NEVER)
            & (self.population.last_birth[couple] == day),
        )

    @cached_property
    def family_sizes(self) -> Array:
        family = self.population.people.partnership_id
        before = self.population.partnerships.children_before_entry
        return np.asarray(before + times_named(family, len(before)))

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
        he_left = left[couples.male_id]
        together = (he_left != NEVER) & (he_left == left[couples.female_id])
        head[couples.male_id[together]] = couples.female_id[together]
        for parent in (people.father_id[ids], people.mother_id[ids]):
            along = follow(left, parent, NEVER) == left[ids]
            head[ids[along]] = head[parent[along]]
        parties = np.unique(head[ids], return_counts=True)[1]
        return float(parties @ parties / len(ids)) if len(ids) else 1.0


def counted_age(birth: Array, days: Array) -> Array:
    """The age on each day, as far as the tables by age go."""
    return np.asarray(np.minimum(age_on(birth, days), MAX_AGE))


def _differs(values: Array) -> Array:
    """Whether each value differs from the one before."""
    return np.append(np.ones(min(len(values), 1), bool), values[1:] != values[:-1])


def _place_in_run(values: Array) -> Array:
    """How many equal values stand just before each."""
    places = np.arange(len(values), dtype=np.int32)
    return np.asarray(places - np.maximum.accumulate(places * _differs(values)))


def _narrow(counts: Array) -> Array:
    """In the fewest bytes that hold them, since there are millions."""
    return counts.astype(np.min_scalar_type(counts.max(initial=0)))
