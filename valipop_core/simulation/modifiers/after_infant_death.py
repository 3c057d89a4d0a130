"""The next birth comes sooner after an infant's death, because nursing no longer delays the conception.

The weights follow the intervals in Skellefteå's registers of 1821 to 1900 (Demographic Data Base, Umeå).
"""

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernels import kernel
from valipop_core.simulation.machinery.modifying import Event, Modifier
from valipop_core.simulation.processes.birth_intervals import MONTHS_SINCE, USUAL, running_sums, weighted_days

_AFTER_A_DEATH = {9: 0, 11: 1.3, 19: 1.3, 30: 0.5, 42: 0.3, 54: 0.15}
"""Weights by the months since the infant's death, on the scale of the usual ones."""
_USUAL_UNTIL = 11
"""For so many months after the death, the usual weight holds wherever it is the higher."""
_WHOLE_INFANCY = 12


def _curves() -> Array:
    """One for each completed month of age at the death, and last the usual one."""
    since_death = MONTHS_SINCE - np.arange(_WHOLE_INFANCY)[:, None]
    bereaved = np.interp(since_death, list(_AFTER_A_DEATH), list(_AFTER_A_DEATH.values()))
    return running_sums([*np.where(since_death < _USUAL_UNTIL, np.maximum(bereaved, USUAL), bereaved), USUAL])


_CURVES = _curves()


class SoonerAfterInfantDeath(Modifier):
    """`nursed` is the completed months that a woman's last child lived, if it died an infant."""

    event = Event.BIRTH
    remembers = (("nursed", np.uint8, _WHOLE_INFANCY),)

    def after_births(self, newborn: Array) -> None:
        self.people["nursed"][self.people["mother"][newborn]] = _WHOLE_INFANCY

    def after_deaths(self, dead: Array) -> None:
        dead = self.people.rows(dead)
        months = (dead["death"] - dead["birth"]) * 12 / DAYS_PER_YEAR
        infants = np.flatnonzero((months < _WHOLE_INFANCY) & (dead["mother"] != NOBODY))
        mothers = dead["mother"][infants]
        was_her_last = self.people["last_birth"][mothers] == dead["birth"][infants]
        self.people["nursed"][mothers[was_her_last]] = months[infants[was_her_last]]

    def concerns(self, ids: Array) -> Array:
        """The bereaved who still have the child's father."""
        bereaved = self.people["nursed"][ids] < _WHOLE_INFANCY
        mothers = self.people.rows(ids[bereaved])
        bereaved[bereaved] = (mothers["single_from"] >= self.step.start) & (mothers["next_birth_from"] != NEVER)
        return np.asarray(bereaved)

    def times(self, ids: Array, first: Array, end: Array) -> Array:
        return _against_usual(_CURVES, self.people["nursed"][ids], self.people["last_birth"][ids], first, end)


@kernel
def _against_usual(curves: Array, nursed: Array, last_birth: Array, first: Array, end: Array) -> Array:
    times = np.empty(len(first))
    for i in range(len(times)):
        usual = weighted_days(curves, _WHOLE_INFANCY, last_birth[i], first[i], end[i])
        times[i] = weighted_days(curves, nursed[i], last_birth[i], first[i], end[i]) / usual
    return times
