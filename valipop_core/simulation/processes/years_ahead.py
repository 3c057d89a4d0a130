"""The years that people will live in a step, foreseen from the tables.

Migrants are chosen before the step's deaths and births, so the years that their rates are out of are not yet known.
"""

import numpy as np

from valipop_core.inputs.migrants import EMIGRATION, IMMIGRATION, arrivals_by_age
from valipop_core.inputs.properties import LIFETABLES, ORDERED_BIRTH, Property
from valipop_core.inputs.tables import AGES
from valipop_core.numerics.arrays import Array
from valipop_core.simulation.machinery.step import Step

_ROUNDS = 3


def years_ahead(step: Step, people: Array) -> Array:
    """Both arrays run over sex (women first) and age. `people` are those here as the step starts."""
    span, fertility = step.years, step.ledgers[ORDERED_BIRTH].table.by_age.sum(axis=1)
    dying = -np.log1p(-np.minimum(_by_age(step, LIFETABLES), 0.999))
    lost = np.maximum(dying + _by_age(step, EMIGRATION), 1e-9) * span
    arriving = np.array([arrivals_by_age(step.table(prop)) for prop in IMMIGRATION])
    years = people * span
    # Births and arrivals add to the years on which they depend.
    for _ in range(_ROUNDS):
        younger = np.column_stack([np.full(2, fertility @ years[0] / span / 2), people[:, :-1]])
        at_age = people + (younger - people) * span / 2 + arriving * years.sum() / 2
        years = at_age * span * -np.expm1(-lost) / lost
    return np.asarray(years * np.clip((step.settings.untracking_age or len(AGES)) - AGES, 0, 1))


def _by_age(step: Step, properties: tuple[Property, ...]) -> Array:
    tables = map(step.table, properties)
    return np.array([np.zeros(len(AGES)) if table is None else table.by_age[:, 0] for table in tables])
