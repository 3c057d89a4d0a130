"""The weddings before tE whose child comes after it.

A wedding is dated back from a birth, so the last years would have too few. The simulation therefore runs on past tE,
and of all that happens there only these weddings are kept.
"""

from dataclasses import fields, replace

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.population.columns import Partnerships, Population
from valipop_core.simulation.machinery.state import GrowingTable


def with_last_weddings(at_end: Population, later: GrowingTable, end: int) -> Population:
    """`later` has the couples of the same simulation some years after `end`."""
    known, weddings = len(at_end.partnerships), later["wedding"]
    earlier = replace(at_end.partnerships, marriage_date=np.where(weddings[:known] < end, weddings[:known], NEVER))
    new = later.data[known : later.count]
    # Those who immigrate later bring weddings of their own, which are no part of the run.
    new = new[(new["wedding"] < end) & (np.maximum(new["man"], new["woman"]) < len(at_end.people))]
    added: dict[str, Array | int] = {
        "male_id": new["man"],
        "female_id": new["woman"],
        "start_date": new["wedding"],
        "marriage_date": new["wedding"],
        "separation_date": NEVER,
        "adulterous": False,
        "children_before_entry": 0,
        "custodian_id": NOBODY,
        "child_to_come": True,
    }
    columns = {field.name: getattr(earlier, field.name) for field in fields(Partnerships)}
    joined = {name: np.append(old, np.full(len(new), added[name], old.dtype)) for name, old in columns.items()}
    return Population(at_end.people, Partnerships(**joined))
