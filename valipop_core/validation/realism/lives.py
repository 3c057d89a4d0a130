"""Weddings, infant deaths and intervals between births, as a historian would count them in parish registers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_MONTH, age_on
from valipop_core.population.batches import by_mothers
from valipop_core.population.columns import Population
from valipop_core.validation.realism.marks import MEDIAN, PER_CENT, Evidence, Mark, Unit

ENGLISH_WEDDINGS = 586
ENGLAND = Evidence("England, 1800s", f"{ENGLISH_WEDDINGS} weddings in FreeREG's transcripts, with waits to the baptism")
SKELLEFTEA = Evidence("Skellefteå, 1821-1900", "the Demographic Data Base at Umeå, in Göran Broström's R package eha")
SKELLEFTEA_AT_LEAST = Evidence("Skellefteå, at least", "its registers lack the deaths on the day of birth")
SCOTLAND = Evidence("Scotland, 1909, at most", "the Registrar General")
MODEL = Evidence(
    "A model, not a count", "Guillot, Romero Prieto, Verhulst and Gerland (2022), where 7.7% of infants die"
)


class Infants(NamedTuple):
    days_lived: Array
    """By those who die in their first year."""
    after_death: Array
    """Months from the birth of such a child to its mother's next."""
    after_survivor: Array


@dataclass(frozen=True)
class Lives:
    """The weddings and births in the country, from the day `start` up to the day `end`."""

    population: Population
    start: int
    end: int

    @cached_property
    def weddings(self) -> Array:
        couples = self.population.partnerships
        earliest = np.maximum(self.start, self.population.people.entry[couples.female_id])
        return np.flatnonzero((couples.marriage_date >= earliest) & (couples.marriage_date < self.end))

    @cached_property
    def waits(self) -> Array:
        """Months from the wedding to the first birth, where the wedding came first."""
        couples = self.population.partnerships
        days = couples.start_date[self.weddings] - couples.marriage_date[self.weddings]
        return np.asarray(days[days > 0] / DAYS_PER_MONTH)

    @cached_property
    def brides_ages(self) -> Array:
        return self._ages_at_wedding(self.population.partnerships.female_id)

    @property
    def grooms_ages(self) -> Array:
        return self._ages_at_wedding(self.population.partnerships.male_id)

    def _ages_at_wedding(self, spouses: Array) -> Array:
        born = self.population.people.birth_date[spouses[self.weddings]]
        return np.asarray(age_on(born, self.population.partnerships.marriage_date[self.weddings]))

    @property
    def childless(self) -> Array:
        return np.asarray(~(self.population.has_children | self.population.partnerships.child_to_come)[self.weddings])

    @property
    def births(self) -> Array:
        people = self.population.people
        return np.asarray(people.born_here & (people.birth_date >= self.start) & (people.birth_date < self.end))

    @cached_property
    def infants(self) -> Infants:
        people, batches = self.population.people, []
        for _, children in by_mothers(people, self.births):
            born = people.birth_date[children]
            lived, wait = people.death_date[children] - born, np.diff(born) / DAYS_PER_MONTH
            followed, died = (np.diff(people.mother_id[children]) == 0) & (wait > 0), lived < 365
            batches.append((lived[died], wait[followed & died[:-1]], wait[followed & ~died[:-1]]))
        return Infants(*map(np.concatenate, zip(*batches, strict=True)))


def _first_births(when: str, low: float, high: float, real: dict[Evidence, float]) -> Mark[Lives]:
    return Mark(f"First births {when}", PER_CENT, lambda lives: (lives.waits >= low) & (lives.waits < high), real)


def _brides_age(word: str, quantile: float, real: dict[Evidence, float]) -> Mark[Lives]:
    return Mark("Brides' age", Unit(word, partial(np.quantile, q=quantile)), lambda lives: lives.brides_ages, real)


def _dying_within(days: int, real: dict[Evidence, float]) -> Mark[Lives]:
    return Mark(f"Infant deaths within {days} days", PER_CENT, lambda lives: lives.infants.days_lived < days, real)


def _next_birth(after: str, months: Callable[[Lives], Array], real: dict[Evidence, float]) -> Mark[Lives]:
    return Mark(f"Months to the next birth after {after}", MEDIAN, months, real)


MARKS: dict[str, Mark[Lives]] = {
    "wait": Mark(
        "Months from wedding to first birth", MEDIAN, lambda lives: lives.waits, {SKELLEFTEA: 9.8, ENGLAND: 15.8}
    ),
    "wait under 8": _first_births("within 8 months of the wedding", 0, 8, {SKELLEFTEA: 34, ENGLAND: 17}),
    "wait of 8-12": _first_births("after 8 to 12 months", 8, 13, {SKELLEFTEA: 38, ENGLAND: 24}),
    "wait of 13-24": _first_births("after 13 to 24 months", 13, 25, {SKELLEFTEA: 20, ENGLAND: 22}),
    "wait over 24": _first_births("after over 24 months", 25, np.inf, {SKELLEFTEA: 8, ENGLAND: 37}),
    "brides' lower quartile": _brides_age("lower quartile", 0.25, {SKELLEFTEA: 22, ENGLAND: 20}),
    "brides' median": _brides_age("median", 0.5, {SKELLEFTEA: 25, ENGLAND: 23}),
    "brides' upper quartile": _brides_age("upper quartile", 0.75, {SKELLEFTEA: 28, ENGLAND: 25}),
    "young brides": Mark(
        "Brides under 18", PER_CENT, lambda lives: lives.brides_ages < 18, {SKELLEFTEA: 0.8, ENGLAND: 0.5}
    ),
    "young grooms": Mark(
        "Grooms under 18", PER_CENT, lambda lives: lives.grooms_ages < 18, {ENGLAND: 0, SCOTLAND: 0.1}
    ),
    "old brides": Mark("Brides of 50 or more", PER_CENT, lambda lives: lives.brides_ages >= 50, {ENGLAND: 0.5}),
    "childless": Mark("Marriages without a child", PER_CENT, lambda lives: lives.childless, {}),
    "first week": _dying_within(7, {SKELLEFTEA_AT_LEAST: 10, MODEL: 34}),
    "first month": _dying_within(28, {SKELLEFTEA_AT_LEAST: 30, MODEL: 49}),
    "after a death": _next_birth("an infant's death", lambda lives: lives.infants.after_death, {SKELLEFTEA: 19}),
    "after a survivor": _next_birth("a survivor", lambda lives: lives.infants.after_survivor, {SKELLEFTEA: 29}),
}
