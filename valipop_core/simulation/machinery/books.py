"""The ledgers of all input files, and what they could not meet."""

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import SimulationSettings
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.moves import is_usual
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import MIGRATION, MOVE_RATE, Property
from valipop_core.simulation.machinery.correction import Ledger

_UNMET = pa.schema(
    {"file": pa.string(), "row": pa.string(), "column": pa.string(), "due": pa.float64(), "unmet": pa.float64()}
)
_IN_FAMILIES = (*FLOWS, MOVE_RATE)
"""These events come a family at a time, so a cell is always left a little over or under. Its balance is therefore
kept whatever the recovery factor, and passes from one file to the next."""


class Books:
    """A `Ledger` for each input file. correction.py says what they are for."""

    def __init__(self, rates: Rates, settings: SimulationSettings) -> None:
        self._rates = rates
        self._ledgers: dict[str, Ledger] = {}
        self._in_force: dict[Property, Ledger] = {}
        for prop, schedule in rates.items():
            factor = settings.proportional_recovery_factor if prop.shares else settings.recovery_factor
            factor = 1 if prop in _IN_FAMILIES else factor
            for table in schedule.tables:
                self._ledgers[table.file] = Ledger(table, factor, settings.binomial_sampling)

    def in_force(self, day: int) -> dict[Property, Ledger]:
        """To be asked once for each step, in order of time."""
        earlier = self._in_force
        self._in_force = {prop: self._ledgers[schedule.at(day).file] for prop, schedule in self._rates.items()}
        for prop in earlier.keys() & _IN_FAMILIES:
            if self._in_force[prop] is not earlier[prop]:
                self._in_force[prop].take_over(earlier[prop])
        return self._in_force

    def unmet(self) -> pa.Table:
        """The cells that fell short by an event or more. A negative figure is a surplus."""
        rows = []
        for file, ledger in self._ledgers.items():
            for cell in np.flatnonzero(np.abs(ledger.unmet) >= 1) if not is_usual(ledger.table) else ():
                row, column = divmod(int(cell), len(ledger.table.columns))
                label = "all" if ledger.table.prop is MIGRATION else ledger.table.rows[row]
                figures = round(ledger.total_due[cell], 1), round(ledger.unmet[cell], 1)
                rows.append((file, label, ledger.table.columns[column], *figures))
        return pa.Table.from_pylist([dict(zip(_UNMET.names, row, strict=True)) for row in rows], _UNMET)
