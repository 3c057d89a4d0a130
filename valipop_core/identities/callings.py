"""Each man's calling: the trade that he will follow for most of his life, if there is a post for him.

The table says which titles a cohort of men holds in its prime. They are dealt out in rounds. A man may ask for his
father's trade, the staple of his parish or the trade of his bride's father, and then for any in one of those fathers'
classes. Whoever has none by then takes what is left.
"""

from typing import NamedTuple

import numpy as np

from valipop_core.identities.labels import Vocabulary
from valipop_core.identities.machinery.cohorts import cohorts, renew_post, workers_from
from valipop_core.identities.machinery.laws import Laws, draw, laws_of
from valipop_core.identities.machinery.market import (
    ANY,
    Market,
    ask_for,
    bring,
    empty_market,
    fields_of,
    next_luck,
    seek,
    waiting,
)
from valipop_core.identities.titles import Titles, describe_titles
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population, follow

_PRIME_AGE = 40
_OLD_ENOUGH = 8
"""A boy who dies younger needs no calling."""
_SETTLED_AGE = 30
"""A man's parish is that in which he lives at this age."""
# The chances that a man who has no calling yet asks for these. That for his father's trade is the title's `inherited`.
# They are fitted to the marks in validation/realism/work.py.
_STAPLE_OF_PARISH = 0.4
_TRADE_OF_BRIDES_FATHER = 0.5
_CLASS_OF_FATHER = 0.8
_CLASS_OF_BRIDES_FATHER = 0.5


class Callings(NamedTuple):
    labels: Vocabulary
    laws: Laws
    titles: Titles
    own: Array
    """Each person's calling, or NOBODY."""
    of_family: Array
    """That, or else their father's."""

    @property
    def employs(self) -> Array:
        """For each person, the share of heads with their family's calling who keep a servant."""
        return np.asarray(self.titles.employs.astype(np.float32)[self.of_family])


def employers(population: Population, rates: Rates, model: str, seed: int) -> Array | None:
    """What the households need to know of work. Under the other models, that is nothing."""
    return draw_callings(population, rates, seed).employs if model == "careers" else None


def draw_callings(population: Population, rates: Rates, seed: int) -> Callings:
    people, labels = population.people, Vocabulary()
    laws = laws_of(rates, labels)
    titles = describe_titles(labels.labels(), rates)
    fields, brides_father = fields_of(titles), _first_brides_fathers(population)
    men = np.flatnonzero(people.male & (people.exit > people.birth_date + _OLD_ENOUGH * int(DAYS_PER_YEAR)))
    parish, calling = _parishes(population, men), np.full(len(people), NOBODY, np.int32)
    for ids in cohorts(people, men, mix(people.random_key[men], stream(seed, "turn for a calling"))):
        fathers, brides_fathers = (follow(calling, father[ids]) for father in (people.father_id, brides_father))
        known = {"fathers": fathers, "brides_fathers": brides_fathers, "parish": parish[ids]}
        workers = workers_from(people, ids, seed, "calling", **known)
        _deal_callings(empty_market(workers, fields), laws, titles, stream(seed, "staple"))
        calling[ids] = np.where(titles.is_trade[workers["title"]], workers["title"], NOBODY)
    of_family = np.where(calling == NOBODY, follow(calling, people.father_id), calling)
    return Callings(labels, laws, titles, calling, of_family)


def _first_brides_fathers(population: Population) -> Array:
    couples, fathers = population.partnerships, np.full(len(population.people), NOBODY, np.int32)
    own = np.flatnonzero(~couples.adulterous)
    own = own[order_by(couples.male_id[own], couples.start_date[own])]
    firsts = own[np.diff(couples.male_id[own], prepend=NOBODY) != 0]
    fathers[couples.male_id[firsts]] = population.people.father_id[couples.female_id[firsts]]
    return fathers


def _parishes(population: Population, men: Array) -> Array:
    people, residences = population.people, population.residences
    parish = np.full(len(people), NOBODY, np.int32)
    if residences:
        settled = np.maximum(people.birth_date[men] + _SETTLED_AGE * int(DAYS_PER_YEAR), people.entry[men])
        parish[men] = follow(residences.parish, residences.spells(len(parish)).rows(men, settled))
    return parish


@kernel
def _deal_callings(market: Market, laws: Laws, titles: Titles, salt: np.uint64) -> None:
    for number, man in enumerate(market.workers):
        for age in range(laws.first_age, max(laws.first_age, _PRIME_AGE) + 1):
            renew_post(laws, man, 1, age)
        bring(market, number, man.post)
    due = 0.0
    for man in waiting(market):
        # If a son cannot follow his father, his chance passes to the next.
        due += titles.inherited[man.fathers] * (man.fathers != NOBODY)
        if titles.inherited[man.fathers] and next_luck(man) < due:
            ask_for(market, man, man.fathers)
            due -= man.title != NOBODY
    for man in waiting(market):
        if next_luck(man) < _STAPLE_OF_PARISH:
            ask_for(market, man, _staple(laws, man, salt))
        if next_luck(man) < _TRADE_OF_BRIDES_FATHER:
            ask_for(market, man, man.brides_fathers)
    for man in waiting(market):
        if next_luck(man) < _CLASS_OF_FATHER:
            seek(market, man, market.fields.of_title[man.fathers])
        if next_luck(man) < _CLASS_OF_BRIDES_FATHER:
            seek(market, man, market.fields.of_title[man.brides_fathers])
    for man in waiting(market):
        seek(market, man, ANY)


@kernel_part
def _staple(laws: Laws, man: np.record, salt: np.uint64) -> int:
    """A parish keeps one draw from the table, so a common trade is the staple of many."""
    return NOBODY if man.parish == NOBODY else draw(laws, man.law, luck(np.uint64(man.parish), salt))
