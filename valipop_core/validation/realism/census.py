"""All the marks that are counted in one census, be it a run's or a transcript of a real one."""

from typing import Any

import pandas as pd

from valipop_core.geography.parishes import Parishes
from valipop_core.validation.realism import households, names, places, sayings, work
from valipop_core.validation.realism.errors import HEAPING
from valipop_core.validation.realism.marks import Figures, Mark

MARKS: list[Mark[pd.DataFrame]] = [
    *households.MARKS.values(),
    *places.MARKS.values(),
    *work.MARKS.values(),
    *(names.MARKS[sex] for sex in ("men", "women")),
    *sayings.MARKS.values(),
    HEAPING,
]
_A_FIFTH = 0.2
_LEEWAY = {"%": 5, "kappa": 0.05}
_PEOPLE_IN_A_HOUSEHOLD = 0.3


def figures_in(census: pd.DataFrame, parishes: Parishes) -> Figures:
    """A mark has no figure if it needs a column in which nothing is known, as relations are not in 1841."""
    places_too = census.reindex(columns=census.columns.union(["parish", "birthplace"]))
    known = places.with_distances(places_too, parishes).dropna(axis=1, how="all")
    figures: Figures = dict.fromkeys(MARKS)
    for mark in MARKS:
        try:
            figures[mark] = mark.of(known)
        except (KeyError, pd.errors.UndefinedVariableError):
            continue
    return figures


def are_alike(mark: Mark[Any], real: float | None, made: float | None) -> bool | None:
    """Within five points, or a fifth of the real figure where that is more. None if either has no figure."""
    if real is None or made is None:
        return None
    leeway = max(_LEEWAY.get(mark.unit.word, 0), _A_FIFTH * abs(real))
    return abs(made - real) <= (_PEOPLE_IN_A_HOUSEHOLD if mark is households.MARKS["size"] else leeway)
