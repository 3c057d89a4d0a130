"""What a mark is. Each subject's file lists its own in `MARKS`, under the short names by which tests ask for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from valipop_core.numerics.arrays import Array

Subject = TypeVar("Subject")
_FEWEST_CASES = 20


class Evidence(NamedTuple):
    name: str
    credit: str


class Unit(NamedTuple):
    word: str
    figure_of: Callable[[Array], Any]


PER_CENT = Unit("%", lambda cases: 100 * np.mean(cases))
MEAN, MEDIAN = Unit("mean", np.mean), Unit("median", np.median)
KAPPA = Unit("kappa", np.mean)


def beyond_chance(ones: "pd.Series[str]", others: "pd.Series[str]") -> Array:
    """For each pair, a value whose mean is Cohen's kappa: 0 if they agree as by chance, and 1 if they always do."""
    chance = ones.value_counts(normalize=True).mul(others.value_counts(normalize=True), fill_value=0).sum()
    return np.asarray(((ones == others) - chance) / (1 - chance) if chance < 1 else [])


@dataclass(frozen=True, eq=False)
class Mark(Generic[Subject]):
    """One figure that can be counted alike in a run and in real records."""

    name: str
    unit: Unit
    cases: Callable[[Subject], Any]
    """A value for each wedding, household or the like. For a percentage, whether the case counts."""
    real: Mapping[Evidence, float]

    @property
    def label(self) -> str:
        return f"{self.name}, {self.unit.word}"

    @property
    def real_range(self) -> str:
        figures = sorted(set(self.real.values()))
        return " to ".join(map(str, figures[:1] + figures[1:][-1:])) or "no figure"

    def of(self, subject: Subject) -> float | None:
        """None where there are too few cases."""
        cases = np.asarray(self.cases(subject))
        return float(self.unit.figure_of(cases)) if len(cases) >= _FEWEST_CASES else None

    def figure(self, subject: Subject) -> "Figures":
        return {self: self.of(subject)}


Figures = dict[Mark[Any], float | None]


def figures_of(marks: Mapping[str, Mark[Subject]], subject: Subject) -> Figures:
    return {mark: mark.of(subject) for mark in marks.values()}
