"""The population structure from which a run starts: people by age, sex and location."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import age_on, birthday, day_number


@dataclass(frozen=True, eq=False)
class Structure:
    """Its cells are scaled, cut to the range of ages, and sorted by location, sex and age."""

    file: str
    start: date
    fixed_age: bool
    locations: tuple[str, ...]
    location: Array
    """A position in `locations`, or NOBODY."""
    male: Array
    age_start: Array
    age_end: Array
    share: Array

    def latest_birth(self, ages: Array) -> Array:
        """Whoever is born on this day or before is at least that old at the start. All are born before it."""
        start, years = day_number(self.start), ages.astype(np.int64)
        this, before = _born_years_before(start, years), _born_years_before(start, years + 1)
        this = np.minimum(this, start - 1)
        return np.asarray(this - ((ages - years) * (this - before)).astype(np.int64))


def _born_years_before(day: int, years: Array) -> Array:
    born = birthday(day, -years)
    # Counted back from 29 February, a common year gives 1 March, which is a day late.
    return np.asarray(born - (age_on(born, day) < years))
