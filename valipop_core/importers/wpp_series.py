"""One of the UN's quantities for one country, whichever layout it came in."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from valipop_core.errors import refusal
from valipop_core.importers import published
from valipop_core.importers.published import FERTILE_AGES, OLDEST_GROUP
from valipop_core.importers.spans import Ages, Years
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import Row

NO_AGE = Ages(0, None)


class Figures(NamedTuple):
    """The values of one year or period, with the row that each stood in."""

    groups: list[tuple[Ages, Row]]
    values: Array

    def by_age(self) -> dict[Ages, float]:
        return dict(zip((ages for ages, _ in self.groups), self.values.tolist(), strict=True))


@dataclass(frozen=True)
class Series:
    """`kind` is the name of the R packages' file, such as mxF, or ASFR for births to a thousand women."""

    kind: str
    path: Path
    figures: dict[Years, Figures]
    projected: bool = False
    midyear: bool = False
    """Whether it is of populations on 1 July."""

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def years_in_a_period(self) -> int:
        return max(years.width for years in self.figures)

    @property
    def mothers_ages(self) -> int:
        """How many years of age a table of fertility covers. The other kinds always cover all, and give 0."""
        tables = self.figures.values() if self.kind.endswith("ASFR") else ()
        return max((sum(ages.width for ages, _ in own.groups) for own in tables), default=0)

    def known(self, notes: list[str]) -> dict[Years, Figures]:
        whole = {years: None if np.isnan(own.values).any() else own for years, own in self.figures.items()}
        return published.complete(self.name, whole, notes)

    def check_between(self, low: float, high: float, what: str) -> None:
        for years, (groups, values) in self.figures.items():
            for (_, row), value in zip(groups, values.tolist(), strict=True):
                if value < low or value > high:
                    raise refusal(self.name, row.line, f"{value:g} in {years} is not {what}.")


def in_order_of_age(kind: str, name: str, ages: Sequence[Ages], rows: Sequence[Row], values: Array) -> Figures:
    """Checks that the groups cover the ages that this kind of table needs."""
    order = sorted(range(len(rows)), key=lambda i: ages[i].low)
    groups = [(ages[i], rows[i]) for i in order]
    published.check_ages(name, groups, *(FERTILE_AGES if kind.endswith("ASFR") else (0, OLDEST_GROUP)))
    return Figures(groups, values[order])
