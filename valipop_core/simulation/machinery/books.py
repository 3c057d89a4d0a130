"""The ledgers of all input files, and what they could not meet."""

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import SimulationSettings
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import MIGRATION, Property
from valipop_core.simulation.machinery.correction import Ledger

_UNMET = pa.schema(
    {"file": pa.string(), "row": pa.string(), "column": pa.string(), "due": pa.float64(), "unmet": pa.float64()}
)


class Books:
    """A `Ledger` for each input file. correction.py says what they are for."""

    def __init__(self, rates: Rates, settings: SimulationSettings) -> None:
        self._rates = rates
        self._ledgers: dict[str, Ledger] = {}
        for prop, schedule in rates.items():
            factor = settings.proportional_recovery_factor if prop.shares else settings.recovery_factor
            for table in schedule.tables:
                self._ledgers[table.file] = Ledger(table, factor, settings.binomial_sampling)

    def in_force(self, day: int) -> dict[Property, Ledger]:
        return {prop: self._ledgers[schedule.at(day).file] for prop, schedule in self._rates.items()}

    def unmet(self) -> pa.Table:
        """The cells that fell short by an event or more. A negative figure is a surplus."""
        rows = []
        for file, ledger in self._ledgers.items():
            for cell in np.flatnonzero(np.abs(ledger.unmet) >= 1):
                row, column = divmod(int(cell), len(ledger.table.columns))
                label = "all" if ledger.table.prop is MIGRATION else ledger.table.rows[row]
                figures = round(ledger.total_due[cell], 1), round(ledger.unmet[cell], 1)
                rows.append((file, label, ledger.table.columns[column], *figures))
        return pa.Table.from_pylist([dict(zip(_UNMET.names, row, strict=True)) for row in rows], _UNMET)
