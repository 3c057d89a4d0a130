"""A cohort of women who live their whole lives under one year's tables. Founders and immigrants borrow their pasts."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from valipop_core.inputs import properties as props
from valipop_core.inputs.properties import Property
from valipop_core.inputs.tables import AGES, NO_CELL, Table
from valipop_core.inputs.within_bands import RESTING_WEIGHT, childless_weight, fertility_profile, partner_closeness
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.sampling import ALL_LISTED, ONE_EACH, Shortlist, luckiest
from valipop_core.simulation.processes.wedding_dates import waits_of

_SIZE = 10_000
_PAST = np.dtype([("parity", int), ("family", int), *((name, float) for name in ("last", "start", "wedding", "gap"))])
"""Her children; those of her partnership, or 0 if single; her ages at her last birth, at the couple's first and at
their wedding (NaN if none); and how much older he is."""


class ModelCohort:
    """Its women are followed a year of age at a time, and none of them dies."""

    def __init__(self, tables: Mapping[Property, Table], per_birth: bool, seed: int, size: int = _SIZE) -> None:
        self._tables, self._per_birth, self._seed = tables, per_birth, seed
        self._keys = mix(np.arange(size, dtype=np.uint64), stream(seed, "model cohort"))
        self._women = np.zeros(size, _PAST)
        self._age = 0
        self._fertility = _rates_by_single_age(tables[props.ORDERED_BIRTH])
        self._owed = np.zeros(self._fertility.shape[1])

    def years(self) -> Iterator[tuple[Array, Array]]:
        """For each age, the women's pasts on that birthday, and the exact age at which each passes to her next."""
        for self._age in range(MAX_AGE + 1):
            before, ages = self._women.copy(), self._age + self._luck("time")
            mothers = self._give_birth(ages)
            self._end_partnerships(mothers)
            yield before, ages

    def _salt(self, decision: str) -> np.uint64:
        return stream(self._seed, f"model cohort's {decision}", self._age)

    def _luck(self, decision: str, who: Array | slice = slice(None)) -> Array:
        return np.asarray(luck(self._keys[who], self._salt(decision)))

    def _give_birth(self, ages: Array) -> Array:
        """Returns the mothers who have a partner. Their entries in `ages` become the ages at the births."""
        if not self._fertility[self._age].any():
            return np.empty(0, np.int64)
        women, multiples = self._women, self._tables[props.MULTIPLE_BIRTH]
        shares = multiples.values[multiples.filled_row_of_age[self._age]]
        rested = np.clip(women["last"] + 1 - self._age, 0, 1) * (women["parity"] > 0)
        mothers = self._choose_mothers(1 - rested + RESTING_WEIGHT, shares @ multiples.column_low)
        if len(mothers) == 0:
            return mothers
        ages[mothers] += rested[mothers] * (self._age + 1 - ages[mothers])
        sizes = multiples.column_low[_drawn(shares, self._luck("multiple birth", mothers))]
        regular = self._find_partners(mothers, ages)
        self._marry(mothers[regular], ages)
        women["parity"][mothers] += sizes
        women["family"][mothers] += sizes * regular
        women["last"][mothers] = ages[mothers]
        return np.asarray(mothers[regular])

    def _choose_mothers(self, weights: Array, mean_size: float) -> Array:
        """What one age cannot provide passes to the next ages of its band."""
        table, parity = self._tables[props.ORDERED_BIRTH], self._women["parity"]
        self._owed *= table.row_of_age[self._age] == table.row_of_age[self._age - 1]
        self._owed += len(parity) * self._fertility[self._age] / mean_size
        columns = table.column_of(parity)
        weights = weights * np.where(parity == 0, childless_weight(table), 1) * (columns != NO_CELL)
        columns, aim = np.maximum(columns, 0), np.maximum(self._owed, 0)
        mothers, _ = luckiest(Shortlist(columns, weights, self._keys, ONE_EACH, ALL_LISTED), aim, self._salt("birth"))
        self._owed -= np.bincount(columns[mothers], minlength=len(aim))
        return mothers

    def _find_partners(self, mothers: Array, ages: Array) -> Array:
        """Whether each birth is within a couple, and not adulterous."""
        women, is_single = self._women, self._women["family"][mothers] == 0
        single = mothers[is_single]
        his_age = _drawn(_partner_ages(self._tables[props.PARTNERING], self._age), self._luck("partner", single))
        women["gap"][single] = his_age + self._luck("partner's birthday", single) - ages[single]
        women["start"][single], women["wedding"][single] = ages[single], np.nan
        due = self._tables[props.ADULTEROUS_BIRTH].by_age[self._his_age(mothers), 0].sum()
        return np.asarray(~is_single | (self._luck("adultery", mothers) * len(single) >= due))

    def _marry(self, mothers: Array, ages: Array) -> None:
        women = self._women[mothers]
        earliest = np.maximum(women["last"], MARRIAGE_AGE + np.maximum(-women["gap"], 0))
        unmarried = np.isnan(women["wedding"])
        free = unmarried & (earliest < ages[mothers])
        due = self._tables[props.MARRIAGE].by_age[self._age, 0] * len(mothers) - (~unmarried).sum()
        chosen = free & (self._luck("marriage", mothers) * free.sum() < due)
        brides, earliest = mothers[chosen], earliest[chosen]
        days = waits_of(self._tables.get(props.WEDDING_TO_BIRTH)).drawn(self._luck("wait", brides))
        usual = ages[brides] - days / DAYS_PER_YEAR
        hurried = earliest + np.sqrt(self._luck("date of wedding", brides)) * (ages[brides] - earliest)
        self._women["wedding"][brides] = np.where(usual >= earliest, usual, hurried)

    def _end_partnerships(self, mothers: Array) -> None:
        family, table = self._women["family"], self._tables[props.SEPARATION]
        couples = np.flatnonzero(family)
        if len(couples) == 0:
            return
        at_risk = mothers if self._per_birth else np.setdiff1d(couples, mothers, assume_unique=True)
        columns = table.column_of(family[at_risk])
        at_risk, columns = at_risk[columns != NO_CELL], columns[columns != NO_CELL]
        chances = table.by_age[self._age, columns]
        if not self._per_birth:
            chances = chances * len(couples) / np.bincount(columns)[columns]
        family[at_risk[self._luck("separation", at_risk) < chances]] = 0
        dying = self._tables[props.MALE_LIFETABLE].by_age[self._his_age(couples), 0]
        family[couples[self._luck("widowhood", couples) < dying]] = 0

    def _his_age(self, women: Array) -> Array:
        return np.asarray(np.clip(self._age + 0.5 + self._women["gap"][women], 0, MAX_AGE).astype(int))


class LifeCourses:
    """The pasts of a model cohort at every age, kept so that they can be borrowed again and again."""

    def __init__(self, cohort: ModelCohort, oldest: int = 90) -> None:
        self._oldest, years = oldest, islice(cohort.years(), oldest + 2)
        self._at_birthday, self._changes_at = (np.stack(column) for column in zip(*years, strict=True))

    def pasts(self, draws: Array, ages: Array) -> Array:
        """For women of these exact ages, each of whom takes the model woman that her draw picks."""
        models, years = (draws * self._changes_at.shape[1]).astype(int), np.minimum(ages, self._oldest).astype(int)
        return np.asarray(self._at_birthday[years + (self._changes_at[years, models] < ages), models])


def _rates_by_single_age(table: Table) -> Array:
    """The profile within each band, scaled so that the band keeps its rate."""
    profile, rates = fertility_profile(table), np.zeros_like(table.by_age)
    for row, values in enumerate(table.values):
        band = profile[table.row_of_age == row]
        rates[table.row_of_age == row] = band * values * (band > 0).sum(axis=0) / np.maximum(band.sum(axis=0), 1e-100)
    return rates


def _partner_ages(partnering: Table, her_age: int) -> Array:
    bands = partnering.column_of(AGES)
    weights = partner_closeness()[her_age] * (bands != NO_CELL)
    totals = np.bincount(np.maximum(bands, 0), weights, len(partnering.columns))
    return np.asarray(
        weights * (partnering.values[partnering.filled_row_of_age[her_age]] / np.maximum(totals, 1e-100))[bands]
    )


def _drawn(shares: Array, draws: Array) -> Array:
    running = shares.cumsum()
    return np.searchsorted(running / running[-1], draws, side="right")
