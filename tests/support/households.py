"""Household tables made in memory."""

import numpy as np

from valipop_core.inputs.periods import Schedule
from valipop_core.inputs.properties import FEMALE_HOUSEHOLD, MALE_HOUSEHOLD
from valipop_core.inputs.tables import OPEN_END, Table


def everyone_lives(from_age=18, **shares):
    """One row for both sexes and all years."""

    def table(prop):
        none, row = np.zeros(len(shares), int), ([f"{from_age}+"], np.array([from_age]), np.array([OPEN_END]))
        return Table(prop, "made.txt", 1900, *row, list(shares), none, none, np.array([list(shares.values())]))

    return {prop: Schedule(np.zeros(1, int), [table(prop)]) for prop in (FEMALE_HOUSEHOLD, MALE_HOUSEHOLD)}
