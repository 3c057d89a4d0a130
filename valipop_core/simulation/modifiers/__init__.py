"""What weights who has an event, and on which day. `machinery/modifying.py` says how to write one."""

from valipop_core.simulation.machinery.modifying import Modifier
from valipop_core.simulation.modifiers.after_infant_death import SoonerAfterInfantDeath
from valipop_core.simulation.modifiers.crisis import InCrisis

MODIFIERS: tuple[type[Modifier], ...] = (SoonerAfterInfantDeath, InCrisis)
