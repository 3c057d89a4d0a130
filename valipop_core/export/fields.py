"""The fields from which record formats are put together. Each gives a column for a batch of rows.

Whatever is unknown, such as the forename of a missing parent, is null.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.export.register import NOT_DESCENDED, Register
from valipop_core.foundation.arrays import NEVER, NOBODY, Array
from valipop_core.foundation.dates import age_on, calendar_parts
from valipop_core.population.columns import follow

NOTICE = "SYNTHETIC DATA PRODUCED USING VALIPOP"
_MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE"),
    *("JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)


def _words(words: tuple[str, ...], index: Array, missing: Array | None = None) -> pa.Array:
    return pa.DictionaryArray.from_arrays(pa.array(index.astype(np.int32), mask=missing), pa.array(words))


def _word_if(word: str, condition: Array) -> pa.Array:
    return _words((word,), np.zeros(len(condition)), ~condition)


@dataclass(frozen=True)
class When:
    days: Array

    @cached_property
    def _parts(self) -> list[pa.Array]:
        return [pa.array(part, mask=self.days == NEVER) for part in calendar_parts(self.days)]

    @property
    def year(self) -> pa.Array:
        return self._parts[0]

    @property
    def month_name(self) -> pa.Array:
        return pa.DictionaryArray.from_arrays(pc.subtract(self._parts[1], 1), pa.array(_MONTHS))

    @property
    def day(self) -> pa.Array:
        return self._parts[2]

    def if_before(self, other: "When") -> "When":
        return When(np.where(self.days < other.days, self.days, NEVER))


@dataclass(frozen=True)
class Rows:
    register: Register
    ids: Array

    @cached_property
    def id(self) -> pa.Array:
        return pa.array(self.ids, mask=self.ids == NOBODY)

    @property
    def blank(self) -> pa.Array:
        return pa.nulls(len(self.ids), pa.int8())

    @property
    def notice(self) -> pa.Array:
        return _words((NOTICE,), np.zeros(len(self.ids)))

    def _person(self, ids: Array) -> "Person":
        return Person(self.register, follow(ids, self.ids))

    def _when(self, days: Array) -> When:
        return When(follow(days, self.ids, NEVER))


class Couple(Rows):
    @cached_property
    def man(self) -> "Person":
        return self._person(self.register.population.partnerships.male_id)

    @cached_property
    def woman(self) -> "Person":
        return self._person(self.register.population.partnerships.female_id)

    @cached_property
    def wedding(self) -> When:
        return self._when(self.register.population.partnerships.marriage_date)

    @property
    def separated(self) -> Array:
        return np.asarray(self._when(self.register.population.partnerships.separation_date).days != NEVER)

    @property
    def id_or_minus_one(self) -> pa.Array:
        return self.id.fill_null(-1)

    @property
    def id_if_married(self) -> pa.Array:
        return pa.array(self.ids, mask=self.wedding.days == NEVER)


class Person(Rows):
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
        return self.parents.wedding.if_before(self.born)

    @cached_property
    def _male(self) -> Array:
        return follow(self.register.population.people.male, self.ids, False)

    @property
    def sex(self) -> pa.Array:
        return _words(("F", "M"), self._male, self.ids == NOBODY)

    @property
    def forename(self) -> pa.Array:
        return self.register.labels["forename"].take(self.id)

    @property
    def surname(self) -> pa.Array:
        return self.register.labels["surname"].take(self.id)

    @property
    def maiden_surname(self) -> pa.Array:
        return self.father.surname

    @property
    def full_name(self) -> pa.Array:
        forename, surname = self.forename.cast(pa.string()), self.surname.cast(pa.string())
        return pc.coalesce(pc.binary_join_element_wise(forename, surname, " "), forename, surname)

    def cause_code(self, index: int) -> pa.Array:
        """One of the space-separated codes of the cause, counting from 0."""
        causes = self.register.labels["cause"].take(self.id)
        codes = [next(iter(label.split()[index:]), "") for label in causes.dictionary.to_pylist()]
        return pa.DictionaryArray.from_arrays(causes.indices, pa.array(codes, pa.string()))

    def age_at(self, when: When) -> pa.Array:
        known = (self.ids != NOBODY) & (when.days != NEVER)
        return pa.array(age_on(self.born.days * known, when.days * known), mask=~known)

    def deceased_by(self, when: When) -> pa.Array:
        return _word_if("D", self.died.days <= when.days)

    @property
    def illegitimate(self) -> pa.Array:
        return _word_if("illegitimate", (self.parents.ids != NOBODY) & (self.parents.wedding.days == NEVER))

    @property
    def immigrant_generation(self) -> pa.Array:
        generation = self.register.generation[self.ids]
        return pa.array(generation, mask=generation == NOT_DESCENDED).cast(pa.string()).fill_null("NA")

    def marriage(self, index: int) -> Couple:
        return Couple(self.register, self.register.marriages.nth(self.ids, index))

    @cached_property
    def last_marriage(self) -> Couple:
        return Couple(self.register, self.register.marriages.last(self.ids))

    @cached_property
    def last_spouse(self) -> "Person":
        return self._partner_in(self.last_marriage)

    def _partner_in(self, couple: Couple) -> "Person":
        return Person(self.register, np.where(self._male, couple.woman.ids, couple.man.ids))

    @property
    def status_at_death(self) -> pa.Array:
        households = self.register.households
        latest = Couple(self.register, households.last(self.ids))
        widowed = self._partner_in(latest).died.days < self.died.days
        return self._status(latest, widowed, remarried=households.count(self.ids) > 1)

    def status_before(self, couple: Couple) -> pa.Array:
        previous = Couple(self.register, self.register.households.before(self.ids, couple.ids))
        # A wedding needs the earlier partnership to be over, so if they did not separate, one died.
        return self._status(previous, widowed=True, remarried=False)

    def _status(self, latest: Couple, widowed: Array | bool, remarried: Array | bool) -> pa.Array:
        single = latest.ids == NOBODY
        cases = np.broadcast_arrays(single & self._male, single, latest.separated, widowed, remarried, True)
        return _words(("B", "S", "D", "W", "R", "M"), np.argmax(cases, axis=0))
