"""STAT: a cohort-component projection from the population in the tables' first year, by the inputs alone.

A year of age lies in two calendar years, half in each on average, and each half takes its year's tables.
Emigrants leave and immigrants arrive with the parities and partnerships of the others of their age.
ValiPop's own migration changes no count, so it is left out.
"""

from collections.abc import Mapping

import numpy as np

from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.inputs.migrants import EMIGRATION, FLOWS, IMMIGRATION, arrivals_by_age
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import (
    LIFETABLES,
    PARTNERING,
    RATIO_BIRTH,
    SEPARATION,
    Property,
)
from valipop_core.inputs.tables import NO_CELL, Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import new_year
from valipop_core.population.columns import Population
from valipop_core.validation.cohorts import (
    BORN,
    FAMILY,
    PARITY,
    Cohorts,
    chances_to_meet,
    cohorts_on,
    row_shares,
    summed,
)
from valipop_core.validation.counts import MOST_CHILDREN, NOT_AT_RISK, SEPARATED, STAYED, Counts, Frame
from valipop_core.validation.expected_births import expect_births
from valipop_core.validation.expected_deaths import ExpectedDeaths

_HALF = 0.5
_TRACE = 1e-9
_MIDSUMMER = 182
_Tables = Mapping[Property, Table]


def project(population: Population, rates: Rates, frame: Frame, parishes: Parishes = NO_PARISHES) -> Counts:
    """The five tables' counts that the inputs lead one to expect."""
    counts = frame.zeros()
    if not frame.years:
        return counts
    deaths = ExpectedDeaths(rates, parishes, population)
    projection = _Projection(cohorts_on(new_year(frame.years.start), population, rates), rates, frame, deaths)
    # The first half-year only brings everyone to their birthday, so its counts are thrown away.
    projection.row = Counts(*(np.zeros_like(array[0]) for array in counts))
    babies = projection.live_half_year(frame.years.start)
    for index, year in enumerate(frame.years):
        projection.row = Counts(*(array[index] for array in counts))
        projection.cohorts.have_birthdays()
        projection.cohorts.untrack_above(frame.oldest)
        projection.live_half_year(year, born_earlier=babies)
        babies = projection.live_half_year(year + 1)
        projection.close_row()
    return counts


class _Projection:
    row: Counts
    """The counts of the year of age under way."""

    def __init__(self, cohorts: Cohorts, rates: Rates, frame: Frame, deaths: ExpectedDeaths) -> None:
        self.cohorts, self._rates, self._frame, self._deaths = cohorts, rates, frame, deaths

    def live_half_year(self, year: int, born_earlier: float | None = None) -> float:
        """The births. After the birthday they complete the year's cohort, which then enters at age 0."""
        tables = {prop: schedule.at(new_year(year) + _MIDSUMMER) for prop, schedule in self._rates.items()}
        after_birthday = born_earlier is not None
        her_death, his_death = (self._deaths.chances(tables[sex], year, after_birthday) for sex in LIFETABLES)
        years_each = _HALF * (1 - her_death / 2)
        babies = self._give_birth(tables, years_each)
        if born_earlier is not None and self._frame.oldest >= 0:
            boys = tables[RATIO_BIRTH].values[tables[RATIO_BIRTH].row_of_year(np.array(year)), 0]
            self.cohorts.men[0] += boys * (born_earlier + babies)
            self.cohorts.women[0, 0, 0, 0] += (1 - boys) * (born_earlier + babies)
        self._die(her_death, his_death)
        self._migrate(tables)
        return babies

    def _give_birth(self, tables: _Tables, years_each: Array) -> float:
        cohorts = self.cohorts
        couples_before = 0 if self._frame.per_birth else cohorts.partnered
        births = expect_births(cohorts, tables, summed(cohorts.women, PARITY, FAMILY, BORN) * years_each)
        cohorts.women += births.mothers
        self.row.partners[:, self._frame.band_of_column(tables[PARTNERING])] += births.new_partners
        cells, rates = _separation_cells(tables[SEPARATION], cohorts.women.shape[FAMILY])
        if self._frame.per_birth:
            parting = births.mothers * np.asfortranarray(rates)[:, None, :, None]
        else:
            parting = self._part_yearly(
                tables[SEPARATION], cells, rates, (couples_before + cohorts.partnered) / 2 * years_each
            )
        self._become_single(parting, separated=True)
        return births.children

    def _part_yearly(self, table: Table, cells: Array, rates: Array, couple_years: Array) -> Array:
        covered = table.row_of_age != NO_CELL
        years = np.bincount(table.row_of_age[covered], couple_years[covered], len(table.rows))[:, None]
        # Couples who part stop counting half-way through, on average.
        due = table.values * years / (1 + table.values.sum(axis=1, keepdims=True) * _HALF / 2)
        without_birth = self.cohorts.women[..., 0]
        chances = chances_to_meet(due.ravel(), cells, (rates > 0).astype(float), without_birth.sum(axis=PARITY))
        parting = np.zeros_like(self.cohorts.women)
        parting[..., 0] = without_birth * chances[:, None]
        return parting

    def _die(self, her_death: Array, his_death: Array) -> None:
        cohorts = self.cohorts
        self._leave_row(cohorts.women * her_death[:, None, None, None], cohorts.men * his_death, died=True)
        cohorts.women *= 1 - her_death[:, None, None, None]
        cohorts.men *= 1 - his_death
        self._become_single(cohorts.women * (cohorts.partner_ages @ his_death)[:, None, None, None], separated=False)
        cohorts.partner_ages = row_shares(cohorts.partner_ages * (1 - his_death))

    def _migrate(self, tables: _Tables) -> None:
        """Emigrants leave the row uncounted, as they do in the observed tables."""
        if not any(prop in tables for prop in FLOWS):
            return
        cohorts = self.cohorts
        people = np.array([summed(cohorts.women, PARITY, FAMILY, BORN), cohorts.men])
        leaving = np.array([tables[prop].by_age[:, 0] if prop in tables else 0 * cohorts.men for prop in EMIGRATION])
        arriving = np.array([arrivals_by_age(tables.get(prop)) for prop in IMMIGRATION])
        staying = np.exp(-leaving * _HALF / 2)
        midway = (people * staying).sum() * (1 + arriving.sum() * _HALF / 2)
        women, cohorts.men = (people * staying + arriving * midway * _HALF) * staying
        cohorts.women *= (women / np.maximum(people[0], _TRACE) * (people[0] > _TRACE))[:, None, None, None]
        cohorts.women[:, 0, 0, 0] += women * (people[0] <= _TRACE)

    def _become_single(self, women: Array, separated: bool) -> None:
        self._count_partnerships(women, separated)
        self.cohorts.women[:, :, 1:] -= women[:, :, 1:]
        self.cohorts.women[:, :, 0] += women[:, :, 1:].sum(axis=FAMILY)

    def _count_partnerships(self, women: Array, separated: bool) -> None:
        """A partnership is counted when it ends, or else when its woman leaves the row."""
        by_family = women.sum(axis=PARITY)
        families = np.minimum(np.arange(by_family.shape[1]), MOST_CHILDREN)
        for gave_birth, group in enumerate((by_family[..., 0], by_family[..., 1:].sum(axis=-1))):
            outcome = SEPARATED if separated else STAYED
            outcome = outcome if gave_birth or not self._frame.per_birth else NOT_AT_RISK
            for family in range(1, len(families)):
                self.row.separations[:, gave_birth, families[family], outcome] += group[:, family]

    def _leave_row(self, women: Array, men: Array, died: bool) -> None:
        by_parity = women.sum(axis=FAMILY)
        self.row.deaths[:, :, int(died)] += np.column_stack([summed(by_parity, 1, 2), men])
        for parity, born in np.ndindex(by_parity.shape[1:]):
            self.row.births[:, min(max(parity - born, 0), MOST_CHILDREN), born] += by_parity[:, parity, born]
        self._count_partnerships(women, separated=False)

    def close_row(self) -> None:
        """The survivors reach their next birthday, and the women not yet in a table take its last column."""
        self._leave_row(self.cohorts.women, self.cohorts.men, died=False)
        row, by_born = self.row, self.row.births.sum(axis=1)
        row.partners[:, -1] = np.maximum(by_born.sum(axis=1) - row.partners.sum(axis=1), 0)
        women = np.column_stack([by_born[:, 0], by_born[:, 1:].sum(axis=1)])
        row.separations[:, :, 0, NOT_AT_RISK] = np.maximum(women - row.separations.sum(axis=(2, 3)), 0)


def _separation_cells(table: Table, families: int) -> tuple[Array, Array]:
    """The cell and its value, by the woman's age and the couple's children."""
    columns = table.column_of(np.arange(families))
    cells = np.maximum(table.row_of_age, 0)[:, None] * len(table.columns) + np.maximum(columns, 0)
    return cells, table.by_age[:, columns] * ((columns != NO_CELL) & (np.arange(families) > 0))
