"""What the processes need to know of one time step."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valipop_core.config.settings import SimulationSettings, days_in
from valipop_core.inputs.crises import Crisis
from valipop_core.inputs.properties import Property
from valipop_core.inputs.tables import Table
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.randomness import stream
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.season import Seasons
from valipop_core.simulation.processes.destinations import Land

_NO_SEASONS = Seasons()


@dataclass(frozen=True)
class Step:
    """From the day `start` up to, but not including, the day `end`."""

    start: int
    end: int
    seed: int
    settings: SimulationSettings
    ledgers: dict[Property, Ledger]
    land: Land | None = None
    """Only with local lives."""
    seasons: Seasons = _NO_SEASONS
    crises: Sequence[Crisis] = ()
    """Those with a day in the step."""

    @cached_property
    def years(self) -> float:
        return (self.end - self.start) / DAYS_PER_YEAR

    @cached_property
    def gestation(self) -> int:
        return max(days_in(self.settings.min_gestation_period), 1)

    @cached_property
    def spacing(self) -> int:
        """A child is not conceived before the one before it is born."""
        return max(days_in(self.settings.min_birth_spacing), self.gestation)

    def table(self, prop: Property) -> Table | None:
        """The one in force, or None for an optional input that is absent."""
        return self.ledgers[prop].table if prop in self.ledgers else None

    def salt(self, decision: str, *passes: int) -> np.uint64:
        return stream(self.seed, decision, self.start, *passes)
