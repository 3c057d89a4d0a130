"""Abridged life tables, whose nqx is the probability of dying in a whole group of ages rather than in one year."""

import re
from dataclasses import replace

import numpy as np

from valipop_core.inputs.document import Document
from valipop_core.inputs.tables import AGES, OPEN_END, Table

DECLARATION = "VALUES nqx"
_SAYS_NQX = re.compile(r"(?i)([a-z]+\W+)?nqx")
_AGEING = 0.09
"""The yearly rise in adults' death rates, by which they double in about eight years."""

_LATE_LIFE = np.arange(65, 80)
_BASE, _SLOPE = 0.05, 0.4
"""The death rate of late life stays below _BASE + _SLOPE * sqrt(infants' probability) in the UN's tables for 30
countries from 1950 to 2020. Probabilities for five years make it five times too high."""
_HIGHEST_YEARLY = 0.65
"""No population is known to have this probability of dying in a year, at any age below 100."""
_EARLY_END = 85
_NEARER_FIVEFOLD = 3
_VERY_OLD, _LEAST_NQX_OF_THE_VERY_OLD = 95, 0.45
"""Even of the longest-lived, more than this share of those who reach 95 die before 100."""


def says_nqx(document: Document) -> bool:
    return any(_SAYS_NQX.fullmatch(" ".join(row.cells)) for row in document.header)


def as_yearly(table: Table) -> Table:
    """With an even risk in each group, which leaves the same survivors at its end."""
    widths = np.where(table.row_high == OPEN_END, 1, table.row_high - table.row_low + 1)
    yearly = 1 - (1 - table.values[:, 0]) ** (1 / widths)
    if len(yearly) > 1 and table.row_high[-1] == OPEN_END and yearly[-1] == 1 and 0 < yearly[-2] < 1:
        yearly[-1] = open_group_chance(yearly[-2], widths[-2])
    return replace(table, values=yearly[:, None])


def open_group_chance(before: float, width_before: int) -> float:
    """Its nqx is always 1, which says nothing. So its people live as long as they would if the risk went on rising."""
    rates = -np.log1p(-before) * np.exp(_AGEING * (width_before / 2 + AGES + 0.5))
    years_left = 0.5 + np.exp(-rates.cumsum()).sum()
    return float(1 / (years_left + 0.5))


def looks_abridged(table: Table) -> bool:
    """Whether the old, in groups of several years, die faster than they could if these were yearly probabilities."""
    dying = table.values[:, 0]
    is_group = (table.row_high > table.row_low) & (table.row_high < 100)
    late = [row for row in table.row_of_age[_LATE_LIFE] if is_group[row]]
    # An open group's nqx is 1. Only yearly probabilities go on rising into it and stay below that.
    if not late or (table.row_high[-1] == OPEN_END and dying[-2] <= dying[-1] < 1 and dying[-2] < _HIGHEST_YEARLY):
        return False
    all_die_early = dying[-1] == 1 and table.row_low[-1] <= _EARLY_END
    if all_die_early or dying[is_group].max() > _HIGHEST_YEARLY:
        return True
    # The very old tell best, since countries differ least there.
    if is_group[oldest := table.row_of_age[_VERY_OLD]] and dying[oldest] < _LEAST_NQX_OF_THE_VERY_OLD:
        return False
    return bool(-np.log1p(-dying[late]).mean() > _BASE + _SLOPE * np.sqrt(dying[0]))


def looks_abridged_beside(table: Table, usual: Table) -> bool:
    """A crisis kills the old fast too. But nqx raises their rates fivefold, and leaves that of infants as it is."""
    if table.as_imported or not looks_abridged(table):
        return False
    (infants, old), (usual_infants, usual_old) = (
        (one.by_age[0, 0], -np.log1p(-np.minimum(one.by_age[_LATE_LIFE, 0], 0.999)).mean()) for one in (table, usual)
    )
    more_infants = max(infants / usual_infants, 1) if usual_infants else 1
    return looks_abridged(usual) or bool(old > _NEARER_FIVEFOLD * more_infants * usual_old)
