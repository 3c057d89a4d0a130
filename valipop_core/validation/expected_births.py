"""The births of half a year in the projection, with the partnerships that they begin."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from valipop_core.inputs.properties import ADULTEROUS_BIRTH, MULTIPLE_BIRTH, ORDERED_BIRTH, PARTNERING, Property
from valipop_core.inputs.tables import AGES, NO_CELL, Table
from valipop_core.inputs.within_bands import RESTING_WEIGHT, childless_weight, fertility_profile, partner_closeness
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.validation.cohorts import BORN, FAMILY, PARITY, Cohorts, chances_to_meet, raised, row_shares


@dataclass(frozen=True)
class Births:
    """The expected births of half a year."""

    children: float
    mothers: Array
    """Shaped like `Cohorts.women`, in their state after the birth. They are not yet back in the cohorts."""
    new_partners: Array
    """By the woman's age and the column of the partnering table."""


def expect_births(cohorts: Cohorts, tables: Mapping[Property, Table], years_lived: Array) -> Births:
    """Takes the women who give birth out of the cohorts. `years_lived` is women's, by age."""
    multiples, partnering = tables[MULTIPLE_BIRTH], tables[PARTNERING]
    size_shares = multiples.values[multiples.filled_row_of_age]
    mean_size = (size_shares * multiples.column_low).sum(axis=1)
    giving_birth = cohorts.women * np.asfortranarray(_chances(cohorts, tables[ORDERED_BIRTH], years_lived, mean_size))
    by_family = np.ascontiguousarray(giving_birth.sum(axis=BORN).sum(axis=PARITY))
    single, partnered = by_family[:, 0], by_family[:, 1:].sum(axis=1)

    band_shares = partnering.values[partnering.filled_row_of_age]
    new_fathers = _new_fathers_ages(cohorts.men, partnering, band_shares)
    children_by_father = (single * mean_size) @ new_fathers, (partnered * mean_size) @ cohorts.partner_ages
    adulterous = new_fathers * _adulterous_share(tables[ADULTEROUS_BIRTH], *children_by_father)
    joining = single[:, None] * (new_fathers - adulterous)
    cohorts.partner_ages = row_shares(cohorts.partnered[:, None] * cohorts.partner_ages + joining)
    cohorts.women = cohorts.women - giving_birth
    mothers = _after_birth(giving_birth, multiples.column_low, size_shares, adulterous.sum(axis=1))
    return Births(float((single + partnered) @ mean_size), mothers, single[:, None] * band_shares)


def _chances(cohorts: Cohorts, table: Table, years_lived: Array, mean_size: Array) -> Array:
    """Each woman's chance of a maternity. A cell that one age cannot fill passes to its other ages."""
    women = np.ascontiguousarray(cohorts.women.sum(axis=FAMILY, keepdims=True))
    rows, columns = np.maximum(table.row_of_age, 0), table.column_of(np.arange(women.shape[PARITY]))
    cell_of_column = rows[:, None] * len(table.columns) + np.arange(len(table.columns))
    due = np.bincount(cell_of_column.ravel(), (table.by_age * years_lived[:, None]).ravel(), table.values.size)
    by_parity = np.where(np.arange(len(columns)) == 0, childless_weight(table), 1)
    in_column = (women.sum(axis=(FAMILY, BORN)) * by_parity) @ (columns[:, None] == columns)
    weights = (fertility_profile(table) * years_lived[:, None])[:, columns] * (columns != NO_CELL)
    weights = weights * by_parity / np.maximum(in_column, 1e-9)
    rested = np.where(np.arange(women.shape[BORN]) == 0, 1, RESTING_WEIGHT)
    sizes = women * mean_size[:, None, None, None]
    return chances_to_meet(due, cell_of_column[:, columns, None, None], weights[:, :, None, None] * rested, sizes)


def _new_fathers_ages(men: Array, partnering: Table, band_shares: Array) -> Array:
    bands = partnering.column_of(AGES)
    weights = partner_closeness() * (men + 1e-9) * (bands != NO_CELL)
    band_totals = weights @ (bands[:, None] == np.arange(len(partnering.columns)))
    return np.asarray(weights * (band_shares / np.maximum(band_totals, 1e-100))[:, bands])


def _adulterous_share(table: Table, in_new: Array, in_old: Array) -> Array:
    """By the father's age, the share of new partnerships that must be adulterous to meet the table."""
    rows = np.maximum(table.row_of_age, 0)
    due = np.bincount(rows, table.by_age[:, 0] * (in_new + in_old), len(table.rows))
    return chances_to_meet(due, rows, table.by_age[:, 0], in_new)


def _after_birth(giving_birth: Array, sizes: Array, size_shares: Array, adulterous: Array) -> Array:
    fertile = np.flatnonzero(giving_birth.any(axis=(PARITY, FAMILY, BORN)))
    ages = slice(fertile.min(initial=MAX_AGE), fertile.max(initial=0) + 1)
    before, mothers = np.asfortranarray(giving_birth[ages]), np.zeros_like(giving_birth)
    after = np.zeros_like(before)
    for size, shares in zip(sizes, size_shares.T, strict=True):
        group = raised(raised(before, PARITY, size), BORN, size) * shares[ages, None, None, None]
        left_single = group[:, :, 0] * np.minimum(adulterous[ages], 1)[:, None, None]
        group[:, :, 0] -= left_single
        after += raised(group, FAMILY, size)
        after[:, :, 0] += left_single
    mothers[ages] = after
    return mothers
