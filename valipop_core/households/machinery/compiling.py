"""Has the kernels of homes and addresses compiled before there is a population to house.

A first run spends about as long on them as on the simulation's, and can so do both at once.
"""

import numpy as np

from valipop_core.geography.parishes import Parishes
from valipop_core.households.addresses import draw_addresses
from valipop_core.inputs.geography import STREETS
from valipop_core.population.columns import Partnerships, People, Population
from valipop_core.population.tables import column_names

_NOT_DAYS_OR_IDS = dict.fromkeys(("male", "adulterous", "resident"), np.bool_) | {"random_key": np.uint64}


def compile_for_homes() -> None:
    """It houses a population of nobody, in the way that needs every kernel."""
    people, couples = (
        {name: np.empty(0, _NOT_DAYS_OR_IDS.get(name, np.int32)) for name in column_names(kind)}
        for kind in (People, Partnerships)
    )
    nobody = Population(People(**people), Partnerships(**couples))  # type: ignore[arg-type]
    draw_addresses(
        nobody, {}, STREETS.empty_table(), Parishes(("",), (None,), *np.ones((3, 1))), factor=1, end=0, seed=0
    )
