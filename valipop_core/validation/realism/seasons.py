"""How events are spread over the year."""

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_IN_MONTHS, calendar_parts
from valipop_core.validation.realism.lives import SKELLEFTEA, Lives
from valipop_core.validation.realism.marks import Evidence, Mark, Unit

LONDON = Evidence("London", "Krylova and Earn (2020)")


def against_the_average_day(months: Array) -> Array:
    """From the month of each event, the events a day in January to December."""
    return np.asarray(np.bincount(months, minlength=13)[1:] / DAYS_IN_MONTHS / (len(months) / DAYS_IN_MONTHS.sum()))


def _months_of_birth(lives: Lives) -> Array:
    return calendar_parts(lives.population.people.birth_date[lives.births])[1]


_LOWEST = Unit("the lowest month's over the year's", lambda months: against_the_average_day(months).min())
_HIGHEST = Unit("the highest month's over the year's", lambda months: against_the_average_day(months).max())
MARKS = {
    "fewest births": Mark("Births a day", _LOWEST, _months_of_birth, {SKELLEFTEA: 0.91, LONDON: 0.96}),
    "most births": Mark("Births a day", _HIGHEST, _months_of_birth, {SKELLEFTEA: 1.08, LONDON: 1.06}),
}
