"""Who is counted in a census, in which household and in what order."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import mix, stream
from valipop_core.records.mentions import Mention
from valipop_core.records.register import Register
from valipop_core.records.relations import UNRELATED, WORDS, relations
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import When, text, words

_CHILDREN = WORDS.index("daughter"), WORDS.index("son")


@dataclass(frozen=True)
class Enumerated(Person):
    """A batch of the people in one census. Its arrays have a row for each of them, in any order."""

    day: int
    households: Array
    """Numbered from 1 at random, so that a number says nothing of who or where."""
    heads: Array
    """The id of the head of each person's household."""
    relations: Array

    def rows(self, which: Array | slice) -> Self:
        return replace(
            self,
            ids=self.ids[which],
            households=self.households[which],
            heads=self.heads[which],
            relations=self.relations[which],
        )

    @cached_property
    def night(self) -> When:
        return When(np.full(len(self.ids), self.day))

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        return {"person": Mention(self.alone, self.night)}

    @property
    def household(self) -> pa.Array:
        return pa.array(self.households)

    @property
    def relation(self) -> pa.Array:
        return words(WORDS, self.relations)

    @cached_property
    def _marriage(self) -> Couple:
        """The latest whose wedding has taken place."""
        weddings = self.register.population.partnerships.marriage_date
        return Couple(self.register, self.register.marriages.last_by(self.ids, weddings, self.day))

    @property
    def condition(self) -> pa.Array:
        marriage, spouse = self._marriage, self.partner_in(self._marriage)
        cases = marriage.ids == NOBODY, marriage.separation.days <= self.day, spouse.died.days <= self.day, True
        return words(("single", "divorced", "widowed", "married"), np.argmax(np.broadcast_arrays(*cases), axis=0))

    @property
    def married_surname(self) -> pa.Array:
        """A woman bears her latest husband's surname, also after he has died or they have parted."""
        husband = self._marriage.man.ids
        return Person(self.register, np.where(husband == NOBODY, self.ids, husband)).surname

    @property
    def birthplace(self) -> pa.Array:
        """A founder from a structure has no address at birth, so the first that is known stands for it."""
        people = self.register.population.people
        town = self.register.birthplace_names.take(self.street_on(When(people.entry[self.ids])))
        return pc.if_else(pa.array(people.immigrant[self.ids]), "abroad", text(town))

    @property
    def parish(self) -> pa.Array:
        return self.register.parish_names.take(self.street_on(self.night))


def enumerate_on(register: Register, day: int) -> Enumerated:
    """All who live in the country as that day ends, by household.

    With local lives the households are in the order of an enumerator's walk, and otherwise in that of their numbers.
    """
    people, stays = register.population.people, register.addresses
    ids = np.flatnonzero(people.present_on(day + 1) & (people.entry <= day)).astype(np.int32)
    rows = stays.rows(ids, np.full(len(ids), day))
    homes, position = stays["home_id"].take(rows).to_numpy(), stays["position"].take(rows)
    is_head, is_servant = (pc.equal(position, word).to_numpy(zero_copy_only=False) for word in ("head", "servant"))

    # A person's key already depends on the seed.
    shuffled = np.argsort(mix(people.random_key[ids[is_head]], stream(0, "order of households", day)), kind="stable")
    number_of_home = np.zeros(homes.max(initial=0) + 1, np.int32)
    number_of_home[homes[is_head][shuffled]] = np.arange(1, len(shuffled) + 1)
    households = number_of_home[homes]
    heads = np.append(NOBODY, ids[is_head][shuffled])[households]

    found = relations(register, ids, heads, day)
    found = np.where(found != UNRELATED, found, np.where(is_servant, WORDS.index("servant"), WORDS.index("lodger")))
    rank = np.where(np.isin(found, _CHILDREN), _CHILDREN[0], found)  # Sons and daughters stand together, by age.
    turns = _walk(register, rows[is_head][shuffled])[households - 1] if register.is_by_parish else households
    order = order_by(turns, rank, people.birth_date[ids])
    return Enumerated(register, ids, day, households, heads, found).rows(order)


def _walk(register: Register, stays: Array) -> Array:
    """The turn of each of these rows of the addresses: by the names of parish and street, and then by house number."""
    streets = register.addresses["street_id"].take(stays).dictionary_encode()
    parish, street = (
        pc.rank(names.take(streets.dictionary), tiebreaker="dense").take(streets.indices).to_numpy()
        for names in (register.parish_names, register.street_names)
    )
    return np.argsort(order_by(parish, street, register.addresses["house_number"].take(stays).to_numpy()))
