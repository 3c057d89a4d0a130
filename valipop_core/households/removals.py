"""When families move house within their parish, which they do only with local lives.

A family moves on the woman's turn, from her first partnership on, and so also once she is a widow.
"""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People

_RATES = {0: 0.078, 30: 0.05, 45: 0.02}
"""Removals a year, from each age of the woman on. In Midsomer Norton's baptisms of 1813-58, as transcribed by FreeREG's
volunteers, couples change their abode at the first rate within four years of their first baptism, and then at the
second. The ages and the last rate are guesses."""

_AGES_IN_DAYS = DAYS_PER_YEAR * np.array([*_RATES, 2 * MAX_AGE])
_EXPECTED = np.append(0, np.cumsum(np.diff(_AGES_IN_DAYS) * list(_RATES.values()))) / DAYS_PER_YEAR
"""The removals that would be expected from birth up to each of those ages."""


def removals(people: People, first_partnership: Array, end: int, salt: np.uint64) -> Iterator[tuple[Array, Array]]:
    """The women and the days of all first removals, then of all second ones, and so on."""
    begin, stop = np.maximum(first_partnership, people.entry), np.minimum(people.exit, end)
    women = np.flatnonzero(~people.male & (begin < stop)).astype(np.int32)
    expected = np.interp(begin[women] - people.birth_date[women], _AGES_IN_DAYS, _EXPECTED)
    turn = 0
    while len(women):
        expected -= np.log1p(-luck(mix(people.random_key[women], salt), stream(0, "removal", turn)))
        days = people.birth_date[women] + np.ceil(np.interp(expected, _EXPECTED, _AGES_IN_DAYS)).astype(np.int32)
        in_time = days < stop[women]
        women, expected, turn = women[in_time], expected[in_time], turn + 1
        yield women, days[in_time]
