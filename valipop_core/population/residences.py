"""In which parish everyone lives, and from when."""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.population.spells import Spells, spell_table


class Residences(NamedTuple):
    """A row for each resident's first day in the run, and one for each move to another parish before their exit.

    The rows are in order of person and then of day, and nobody has two on one day. From the day on which a couple's
    household begins until the partnership ends, the two are in one parish.
    """

    person_id: Array
    from_date: Array
    parish: Array
    """Its number among the `Parishes`."""

    def parish_on(self, people: int, ids: Array, days: Array) -> Array:
        """For one question. Many are quicker with `spells`."""
        return np.asarray(self.parish[self.spells(people).rows(ids, days)])

    def spells(self, people: int) -> Spells:
        """To find the row that holds for a person on a day, in a population of so many people."""
        return Spells(spell_table(self.person_id, self.from_date), people)
