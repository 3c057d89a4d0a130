"""How likely each woman is to give birth, against the others in her cell of the fertility table.

Her weight is her days at risk, each by the time since her last birth. The weights of one age are then scaled to that
age's part of the births, however many women it has. Within an age, those with a partner and those without each keep
the part that their rested days give them. So intervals, modifiers and childless marriages change which women give
birth, but not how many new partnerships begin.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.tables import NO_CELL, OPEN_END, Table
from valipop_core.inputs.within_bands import RESTING_DAYS, RESTING_WEIGHT, childless_weight, fertility_profile
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.simulation.processes.birth_intervals import USUAL, WHEN_SINGLE, running_sums

_MOST_SCALE = 8.0
"""Where hardly any women are ready, they make up for the others only so far."""


class Fertility(NamedTuple):
    """What the tables in force say of births."""

    column_of_parity: Array
    """A parity outside the table has the column after the last."""
    weight_of_parity: Array
    cell_of_age: Array
    """By column and age, as is the profile."""
    profile: Array
    size_by_age: Array
    intervals: Array
    """The summed curves of women with a partner, and of the single."""


@lru_cache(maxsize=8)
def fertility_of(ordered_birth: Table, multiple_birth: Table) -> Fertility:
    width, columns = len(ordered_birth.columns), ordered_birth.column_of(np.arange(OPEN_END + 1))
    return Fertility(
        np.where(columns == NO_CELL, width, columns).astype(np.int16),
        np.append(childless_weight(ordered_birth), np.ones(OPEN_END)),
        # An age outside the table has no weight and nothing due, so it does not matter which cell it gets.
        np.maximum(ordered_birth.row_of_age, 0) * width + np.arange(width)[:, None],
        fertility_profile(ordered_birth).T.copy(),
        (multiple_birth.values * multiple_birth.column_low).sum(axis=1)[multiple_birth.filled_row_of_age],
        running_sums([USUAL, WHEN_SINGLE]),
    )


@kernel_part
def next_birth(woman: np.record, start: int, gestation: int, spacing: int) -> tuple[int, bool]:
    """The first day on which she could give birth, and whether that needs a new partner, as the step starts."""
    if woman.next_birth_from == NEVER:
        # Her latest marriage is to stay childless, so she can conceive only after it has ended.
        return max(max(woman.single_from, woman.arrival) + gestation, woman.last_birth + spacing), True
    return np.int64(woman.next_birth_from), woman.single_from < start  # type: ignore[return-value]


@kernel_part
def rested_days(last_birth: Any, begin: Any, end: Any) -> float:
    """Her days from `begin` up to `end`, of which those within a year of her last birth count for little."""
    resting = min(max(last_birth + RESTING_DAYS, begin), end) - begin
    return float(end - begin - (1 - RESTING_WEIGHT) * resting)


@kernel_part
def scale_of(group: np.record, births_of_age: float, days_of_age: float) -> float:
    """What turns weighted days into a weight in the cell, for one age's single women or for its partnered ones."""
    return float(min((group.rested + 1e-9) / (group.ready + 1e-9), _MOST_SCALE) * births_of_age / (days_of_age + 1e-9))
