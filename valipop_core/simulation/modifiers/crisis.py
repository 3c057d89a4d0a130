"""In an epidemic, a famine or a war, death is so many times as likely for those whom it strikes.

These deaths come on top of the life table's. They count as due, so the correction does not take them back.
"""

import numpy as np

from valipop_core.inputs.crises import Exposed, during, times_as_likely
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import age_on
from valipop_core.simulation.machinery.modifying import Event, Modifier
from valipop_core.simulation.machinery.step import Step


class InCrisis(Modifier):
    event, is_on_top = Event.DEATH, True

    @classmethod
    def acts_in(cls, step: Step) -> bool:
        return bool(step.crises)

    def concerns(self, ids: Array) -> Array:
        local = [crisis.parishes for crisis in self.step.crises if crisis.parishes is not None]
        if len(local) < len(self.step.crises):
            return np.ones(len(ids), bool)
        return np.asarray(np.array(local).any(axis=0))[self.parish_of(ids)]

    def changes(self) -> list[int]:
        return [day for crisis in self.step.crises for day in (crisis.start, crisis.end)]

    def times(self, ids: Array, first: Array, end: Array) -> Array:
        ages = age_on(self.people["birth"][ids], first)
        people = Exposed(first, self.people["male"][ids], ages, self.parish_of(ids))
        return times_as_likely(during(self.step.crises, first.min(), end.max()), people)
