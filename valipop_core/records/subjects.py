"""The people and couples whom records and graphs are about. Each property gives a column for a batch of them.

Whatever is unknown, such as the forename of a missing parent, is null.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
import pyarrow as pa

from valipop_core.log import Progress
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.nulls import nullable
from valipop_core.numerics.randomness import day_between, mix, stream
from valipop_core.population.columns import follow
from valipop_core.records.histories import Histories
from valipop_core.records.register import NOT_DESCENDED, Register
from valipop_core.records.values import When, joined, listed, padded, spaced, word_if, words

if TYPE_CHECKING:
    from valipop_core.records.mentions import Mention

NOTICE = "SYNTHETIC DATA PRODUCED USING VALIPOP"
_BATCH_ROWS = 50_000
_DAYS_TO_REGISTER = {"birth": 42, "death": 8}


@dataclass(frozen=True)
class Subjects:
    """People or partnerships, by id. NOBODY stands for an unknown one, such as a founder's father."""

    register: Register
    ids: Array

    def batches(self, task: str) -> Iterator[Self]:
        progress = Progress(task, len(self.ids))
        for first in range(0, len(self.ids), _BATCH_ROWS):
            progress.show(first)
            yield self.rows(slice(first, first + _BATCH_ROWS))

    def rows(self, which: Array | slice) -> Self:
        """Some of them, or all in another order."""
        return type(self)(self.register, self.ids[which])

    @property
    def mentions(self) -> "Mapping[str, Mention]":
        """Those whom each record names, by role. Only the subjects of records have any."""
        return {}

    @property
    def keys(self) -> Array:
        """What their random draws follow from. A person's key already depends on the seed."""
        return follow(self.register.population.people.random_key, self.ids, 0)

    @cached_property
    def _index(self) -> pa.Array:
        return nullable(self.ids, self.ids != NOBODY)

    @property
    def id(self) -> pa.Array:
        return self._index

    @property
    def notice(self) -> pa.Array:
        return words((NOTICE,), np.zeros(len(self.ids), np.int8))

    def _node(self, letter: str) -> pa.Array:
        return joined(letter, padded(self._index, 8))

    def _person(self, ids: Array) -> "Person":
        return Person(self.register, follow(ids, self.ids))

    def _when(self, days: Array) -> When:
        return When(follow(days, self.ids, NEVER))


class Couple(Subjects):
    """A batch of partnerships, married or not."""

    @cached_property
    def man(self) -> "Person":
        return self._person(self.register.population.partnerships.male_id)

    @cached_property
    def woman(self) -> "Person":
        return self._person(self.register.population.partnerships.female_id)

    @property
    def keys(self) -> Array:
        return np.asarray(mix(self.man.keys, self.woman.keys))

    @cached_property
    def wedding(self) -> When:
        return self._when(self.register.population.partnerships.marriage_date)

    @cached_property
    def separation(self) -> When:
        return self._when(self.register.population.partnerships.separation_date)

    @property
    def place(self) -> pa.Array:
        return self.woman.place_on(self.wedding)

    @property
    def node(self) -> pa.Array:
        """Its name in a graph."""
        return self._node("M")

    @property
    def id_or_minus_one(self) -> pa.Array:
        return pa.array(self.ids)

    @cached_property
    def id_if_married(self) -> pa.Array:
        return nullable(self.ids, self.wedding.known)

    def for_each_child(self, field: Callable[["Couple", "Person"], pa.Array]) -> pa.Array:
        children, counts = self.register.children.whole(self.ids), self.register.children.count(self.ids)
        return listed(
            field(Couple(self.register, np.repeat(self.ids, counts)), Person(self.register, children)), counts
        )


class Person(Subjects):
    """A batch of people. Their relatives are batches too, so `person.mother.forename` is a column."""

    @property
    def alone(self) -> "Person":
        """The same people, for a mention to hold. If it held its own record, the two would outlast their batch."""
        return Person(self.register, self.ids)

    def unless(self, unknown: Array) -> "Person":
        return Person(self.register, np.where(unknown, NOBODY, self.ids))

    @cached_property
    def mother(self) -> "Person":
        return self._person(self.register.population.people.mother_id)

    @cached_property
    def father(self) -> "Person":
        return self._person(self.register.population.people.father_id)

    @cached_property
    def parents(self) -> Couple:
        return Couple(self.register, follow(self.register.population.people.partnership_id, self.ids))

    @cached_property
    def born(self) -> When:
        return self._when(self.register.population.people.birth_date)

    @cached_property
    def died(self) -> When:
        return self._when(self.register.population.people.death_date)

    @cached_property
    def parents_wedding(self) -> When:
        """A registrar cannot know of a wedding that is yet to come."""
        return self.parents.wedding.only_if(self.parents.wedding.days < self.born.days)

    @property
    def parents_wedding_place(self) -> pa.Array:
        return self.mother.place_on(self.parents_wedding)

    @cached_property
    def male(self) -> Array:
        return follow(self.register.population.people.male, self.ids, False)

    @property
    def sex(self) -> pa.Array:
        return words(("F", "M"), self.male, self.ids == NOBODY)

    @property
    def node(self) -> pa.Array:
        """Their name in a graph."""
        return self._node("P")

    @cached_property
    def forename(self) -> pa.Array:
        return self.register.labels["forename"].take(self.ids)

    @cached_property
    def surname(self) -> pa.Array:
        """That of birth."""
        return self.register.labels["surname"].take(self.ids)

    @property
    def full_name(self) -> pa.Array:
        return spaced(self.forename, self.surname)

    @cached_property
    def cause(self) -> pa.Array:
        return self.register.labels["cause"].take(self.ids)

    def cause_code(self, index: int) -> pa.Array:
        """One of the space-separated codes of the cause, counting from 0."""
        return pa.DictionaryArray.from_arrays(self.cause.indices, self.register.cause_codes[index], safe=False)

    def occupation_on(self, when: When) -> pa.Array:
        """For someone who has died or left by then, the last."""
        return self.register.occupations["occupation"].take(self.register.occupations.rows(self.ids, when.days))

    def street_on(self, when: When) -> pa.Array:
        """A row of the register's streets."""
        return self.register.addresses["street_id"].take(self.register.addresses.rows(self.ids, when.days))

    def address_on(self, when: When) -> pa.Array:
        return address_in(self.register, self.register.addresses.rows(self.ids, when.days))

    def place_on(self, when: When) -> pa.Array:
        return self.register.place_names.take(self.street_on(when))

    @cached_property
    def birth_registered(self) -> When:
        return self._registered("birth", self.born)

    @cached_property
    def death_registered(self) -> When:
        return self._registered("death", self.died)

    def _registered(self, event: str, when: When) -> When:
        end = np.minimum(when.days + _DAYS_TO_REGISTER[event] + 1, self.register.end)
        return When(day_between(self.keys, stream(0, f"registration of {event}"), when.days, end))

    def age_at(self, when: When) -> pa.Array:
        known = (self.ids != NOBODY) & when.known
        return nullable(age_on(self.born.days * known, when.days * known), known)

    def deceased_by(self, when: When) -> pa.Array:
        return word_if("D", self.died.days <= when.days)

    @property
    def parents_never_marry(self) -> pa.Array:
        """What the formats mean by illegitimate."""
        return word_if("illegitimate", (self.parents.ids != NOBODY) & ~self.parents.wedding.known)

    @property
    def born_before_any_wedding(self) -> pa.Array:
        """What a registrar would mean by illegitimate."""
        return word_if("illegitimate", (self.parents.ids != NOBODY) & ~self.parents_wedding.known)

    @property
    def adulterous(self) -> pa.Array:
        return word_if("illegitimate", self.register.population.people.adulterous[self.ids])

    @property
    def immigrant_generation(self) -> pa.Array:
        generation = self.register.generation[self.ids]
        generation *= generation != NOT_DESCENDED
        return words(["NA", *map(str, range(1, generation.max(initial=0) + 1))], generation)

    def marriage(self, index: int) -> Couple:
        return Couple(self.register, self.register.marriages.nth(self.ids, index))

    @cached_property
    def last_marriage(self) -> Couple:
        return Couple(self.register, self.register.marriages.last(self.ids))

    @cached_property
    def last_spouse(self) -> "Person":
        return self.partner_in(self.last_marriage)

    def marriage_by(self, when: When) -> Couple:
        """The latest whose wedding has taken place as that day ends."""
        weddings = self.register.population.partnerships.marriage_date
        return Couple(self.register, self.register.marriages.last_by(self.ids, weddings, when.days))

    def for_each_partnership(
        self, field: Callable[["Person", Couple], pa.Array], separator: str = "", among: Histories | None = None
    ) -> pa.Array:
        among = among or self.register.partnerships
        couples, counts = among.whole(self.ids), among.count(self.ids)
        values = field(Person(self.register, np.repeat(self.ids, counts)), Couple(self.register, couples))
        return listed(values, counts, separator)

    @property
    def partnership_ids(self) -> pa.Array:
        return self.for_each_partnership(lambda _, couple: couple.id, "+")

    def partner_in(self, couple: Couple) -> "Person":
        return Person(self.register, np.where(self.male, couple.woman.ids, couple.man.ids))


def address_in(register: Register, stays: Array) -> pa.Array:
    """Of these rows of the addresses."""
    street = register.street_names.take(register.addresses["street_id"].take(stays))
    return joined(register.addresses["house_number"].take(stays), street, separator=" ")
