"""Errors cluster: some records are careless, some clerks are, and a clerk mishears a foreign name.

A fifth of records are careless, which in a census is a fifth of households. So are a fifth of clerks: a registrar has
a parish for a decade, and an enumerator a run of households. Names are foreign on an immigrant's record. So
are the surnames on the birth of an immigrant's child, and an immigrant's surname for all in the household who bear it.

A profile says how many times the errors of the others each of these has. The others then have fewer, so that the
profile's rates still hold for each file as a whole.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

import numpy as np

from valipop_core.noise.draws import keys_of_text, lottery, tickets
from valipop_core.noise.kinds import TIMES_AS_MANY
from valipop_core.noise.profile import Rates
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import year_of
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import follow
from valipop_core.records.enumeration import Enumerated
from valipop_core.records.events import Birth, Wedding
from valipop_core.records.subjects import Person, Subjects

CARELESS = 0.2
_NAMES = ("forename", "surname")
_YEARS_IN_OFFICE, _HOUSEHOLDS_TO_AN_ENUMERATOR = 10, 100
_GRADES = np.array(list(product((False, True), repeat=4)))
"""Each record has one of these grades: whether it is careless, its clerk is, its forenames are foreign, and its
surnames are."""


@dataclass(frozen=True)
class Care:
    """How carefully some of a file's records are written."""

    grades: Array
    shares: Array
    """Of the whole file's records, in each grade."""
    clustering: Mapping[str, float]

    def take(self, rows: Array) -> Self:
        return replace(self, grades=self.grades[rows])

    def errors(self, draws: Array, rates: Rates, field: str = "") -> Array:
        """For each record's draw, the place among the rates of the error that it brings, or NO_ERROR."""
        usual = np.array(list(rates.values()))
        factors, factor_of = np.unique(self.times(usual.sum(), field) * (self.shares > 0), return_inverse=True)
        lotteries = np.stack([lottery(tuple(usual * factor)) for factor in factors])
        return lotteries.take(factor_of.take(self.grades) * lotteries.shape[1] + tickets(draws))

    def times(self, total: float, field: str = "") -> Array:
        """What each grade's rates are multiplied by. Where their total would pass 1, the rest make up for it."""
        record, clerk, foreign = (self.clustering.get(cause, 1) for cause in TIMES_AS_MANY)
        weights = np.where(_GRADES, (record, clerk, *(foreign if field == name else 1 for name in _NAMES)), 1).prod(
            axis=1
        )
        if total == 0 or (weights == 1).all():
            return np.ones(len(weights))
        chances, full = np.ones(len(weights)), np.zeros(len(weights), bool)
        while rest := (self.shares * weights)[~full].sum():
            chances = np.where(full, 1, weights * (total - self.shares[full].sum()) / rest)
            if not (chances > 1).any():
                break
            full |= chances > 1
        return np.asarray(np.clip(chances, 0, 1) / total)


def usual_care(clustering: Mapping[str, float]) -> Care:
    """That of a file without immigrants, in which just a fifth of records and of clerks are careless."""
    chances = np.array([CARELESS, CARELESS, 0, 0])
    return Care(np.empty(0, np.int8), np.where(_GRADES, chances, 1 - chances).prod(axis=1), clustering)


def care_of(subjects: Subjects, records: Array, keys: Array, clustering: Mapping[str, float]) -> Care:
    """`records` are the rows of the subjects that are written, and `keys` theirs or their households'."""
    grades = np.zeros(len(records), np.int8)
    if any(clustering.get(cause, 1) != 1 for cause in TIMES_AS_MANY) and len(records):
        clerks, *foreign = _of_census(subjects) if isinstance(subjects, Enumerated) else _of_register(subjects)
        # A person's key already depends on the seed.
        clerks = mix(clerks[records], subjects.register.population.people.random_key[0])
        careless = (luck(each, stream(0, "carelessness")) < CARELESS for each in (keys, clerks))
        grades = np.ravel_multi_index((*careless, *(each[records] for each in foreign)), 4 * (2,)).astype(np.int8)
    return Care(grades, np.bincount(grades, minlength=len(_GRADES)) / max(len(grades), 1), clustering)


def _of_census(counted: Enumerated) -> tuple[Array, Array, Array]:
    """A key for each line's clerk, and whether its forename and its surname are foreign."""
    households = counted.lines.households
    turns = np.cumsum(np.diff(households, prepend=0) != 0) // _HOUSEHOLDS_TO_AN_ENUMERATOR
    surnames = counted.register.labels["surname"].codes.take(counted.lines.namesakes)
    families, immigrant = (households.astype(np.int64) << 32) + surnames, _immigrant(counted)
    return (
        mix(turns.astype(np.uint64), stream(0, "enumerators", counted.day)),
        immigrant,
        np.isin(families, families[immigrant]),
    )


def _of_register(subjects: Subjects) -> tuple[Array, Array, Array]:
    if isinstance(subjects, Wedding):
        local, when, named = subjects.woman, subjects.wedding, [subjects.man, subjects.woman]
    elif isinstance(subjects, Birth):
        local, when, named = subjects.alone, subjects.born, [subjects.father, subjects.mother]
    else:
        assert isinstance(subjects, Person)
        local, when, named = subjects.alone, subjects.died, [subjects]
    streets = local.street_on(when).fill_null(NOBODY).to_numpy()
    parishes = follow(keys_of_text(subjects.register.parish_names), streets, 0)
    terms = (year_of(when.days) // _YEARS_IN_OFFICE).astype(np.uint64)
    foreign = np.any([_immigrant(person) for person in named], axis=0)
    return mix(parishes, terms), foreign & (not isinstance(subjects, Birth)), foreign


def _immigrant(person: Person) -> Array:
    return follow(person.register.population.people.immigrant, person.ids, False)
