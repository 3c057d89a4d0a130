"""Founders: babies without parents, who make up the births that the young population cannot yet have."""

import math

import numpy as np

from valipop_core.config.settings import SimulationSettings
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.inputs.tables import OPEN_END
from valipop_core.numerics.dates import DAYS_PER_YEAR, birthday, day_number
from valipop_core.numerics.randomness import day_between, luck, mix
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.delivery import draw_sexes


def founding_end(settings: SimulationSettings, rates: Rates) -> int:
    """The day on which the first founders reach the last age of the fertility table, or t0 if earlier."""
    start = day_number(settings.tS)
    table = rates[ORDERED_BIRTH].at(start)
    age = table.row_low[-1] if table.row_high[-1] == OPEN_END else table.row_high[-1]
    return min(int(birthday(start, age)), day_number(settings.t0))


def add_founders(state: State, step: Step, births: int) -> None:
    """Top up the step's births to those of a population that grows at the set-up rates to `t0_pop_size`."""
    settings = step.settings
    years_to_t0 = (day_number(settings.t0) - step.start) / DAYS_PER_YEAR
    size = settings.t0_pop_size / (1 + settings.set_up_br - settings.set_up_dr) ** years_to_t0
    # Rounding by chance keeps the total right when a step has less than one birth.
    rounding = luck(np.zeros(1, np.uint64), step.salt("number of founders"))[0]
    count = max(math.floor(size * settings.set_up_br * step.years + rounding) - births, 0)
    keys = mix(np.arange(count, dtype=np.uint64), step.salt("founder"))
    days = day_between(keys, step.salt("founder's birth"), step.start, step.end)
    state.people.add(count, key=keys, birth=days, male=draw_sexes(step, keys, days))
