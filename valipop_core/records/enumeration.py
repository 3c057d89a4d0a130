"""Who is counted in a census, in which household and in what order."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import mix, stream
from valipop_core.records.census_customs import (
    Night,
    customary_relations,
    households_of_kin,
    households_visited,
    night_of,
    passing_husbands,
    with_children_renamed,
)
from valipop_core.records.mentions import Mention
from valipop_core.records.register import Register
from valipop_core.records.relations import CHILDREN, UNRELATED, WORDS, relations
from valipop_core.records.spoken_names import Naming, married_namesakes
from valipop_core.records.statuses import states_divorce
from valipop_core.records.subjects import Person, address_in
from valipop_core.records.values import When, text, words

_CONDITIONS = ("single", "divorced", "widowed", "married")
_VISITOR, _SINGLE = WORDS.index("visitor"), _CONDITIONS.index("single")


class Lines(NamedTuple):
    """A row for each person who is counted."""

    households: Array
    """Numbered from 1 at random, so that a number says nothing of who or where."""
    heads: Array
    """The id of the head of that household."""
    stays: Array
    """The head's row of the addresses."""
    relations: Array
    conditions: Array
    namesakes: Array
    """The id of the person whose surname of birth they go by."""


@dataclass(frozen=True)
class Enumerated(Person):
    """A batch of the people in one census, in any order."""

    day: int
    lines: Lines

    def rows(self, which: Array | slice) -> Self:
        return replace(self, ids=self.ids[which], lines=Lines(*(column[which] for column in self.lines)))

    @cached_property
    def night(self) -> When:
        return When(np.full(len(self.ids), self.day))

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        return {"person": Mention(self.alone, self.night, Naming.CENSUS)}

    @property
    def household(self) -> pa.Array:
        return pa.array(self.lines.households)

    @property
    def relation(self) -> pa.Array:
        return words(WORDS, self.lines.relations)

    @property
    def condition(self) -> pa.Array:
        return words(_CONDITIONS, self.lines.conditions)

    @property
    def stated_surname(self) -> pa.Array:
        return Person(self.register, self.lines.namesakes).surname

    @property
    def address(self) -> pa.Array:
        return address_in(self.register, self.lines.stays)

    @property
    def birthplace(self) -> pa.Array:
        """A founder from a structure has no address at birth, so the first that is known stands for it."""
        people = self.register.population.people
        town = self.register.birthplace_names.take(self.street_on(When(people.entry[self.ids])))
        return pc.if_else(pa.array(people.immigrant[self.ids]), "abroad", text(town))

    @property
    def parish(self) -> pa.Array:
        return self.register.parish_names.take(self.register.addresses["street_id"].take(self.lines.stays))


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
    heads, heads_stays = (np.append(NOBODY, column[is_head][shuffled]) for column in (ids, rows))

    found = relations(register, ids, heads[households], day)
    found = np.where(found != UNRELATED, found, np.where(is_servant, WORDS.index("servant"), WORDS.index("lodger")))
    counted = Person(register, ids)
    conditions, namesakes = _by_weddings(counted, When(np.full(len(ids), day)))
    if register.customs:
        night = night_of(counted, day, register.customs, households)
        passing = (husbands := passing_husbands(night)) != NOBODY
        conditions[passing] = _CONDITIONS.index("married")
        namesakes = with_children_renamed(night, np.where(passing, husbands, namesakes), conditions == _SINGLE)
        found = customary_relations(night, found, passing, namesakes == heads[households])
        households, found = _as_they_sleep(
            night, found, heads, _ranks(register, register.parish_names, heads_stays[1:])
        )

    rank = np.where(np.isin(found, CHILDREN), CHILDREN[0], found)  # Sons and daughters stand together, by age.
    turns = _walk(register, heads_stays[1:])[households - 1] if register.is_by_parish else households
    lines = Lines(households, heads[households], heads_stays[households], found, conditions, namesakes)
    return Enumerated(register, ids, day, lines).rows(order_by(turns, rank, people.birth_date[ids]))


def _as_they_sleep(night: Night, found: Array, heads: Array, parishes: Array) -> tuple[Array, Array]:
    """Each one's household and relation, once some have gone to stay with kin and some to visit."""
    people, households = night.people, households_of_kin(night, found)
    away = np.flatnonzero(households != night.households)
    found[away] = relations(people.register, people.ids[away], heads[households[away]], night.day)
    visited = households_visited(night, people.ids == heads[night.households], parishes)
    is_visitor = visited != night.households
    return np.where(is_visitor, visited, households), np.where(is_visitor, _VISITOR, found)


def _by_weddings(people: Person, night: When) -> tuple[Array, Array]:
    """Each one's condition, and whose surname they bear."""
    marriage = people.marriage_by(night)
    divorced = (marriage.separation.days <= night.days) & states_divorce(people, night)
    cases = marriage.ids == NOBODY, divorced, people.partner_in(marriage).died.days <= night.days, True
    return np.argmax(np.broadcast_arrays(*cases), axis=0), married_namesakes(people, marriage)


def _walk(register: Register, stays: Array) -> Array:
    """The turn of each of these rows of the addresses: by the names of parish and street, and then by house number."""
    parish, street = (_ranks(register, names, stays) for names in (register.parish_names, register.street_names))
    return np.argsort(order_by(parish, street, register.addresses["house_number"].take(stays).to_numpy()))


def _ranks(register: Register, names: pa.Array, stays: Array) -> Array:
    """The place in the alphabet of a name that each street has. Without a geography, all are alike."""
    streets = register.addresses["street_id"].take(stays).dictionary_encode()
    ranks = pc.rank(names.take(streets.dictionary), tiebreaker="dense").take(streets.indices)
    return np.asarray(ranks.fill_null(0).to_numpy())
