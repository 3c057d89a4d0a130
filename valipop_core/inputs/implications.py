"""What a set of life and fertility tables implies, as a check that they say what their author meant."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from valipop_core.inputs.infancy import years_lived_in_infancy
from valipop_core.inputs.periods import nearest_table
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH, RATIO_BIRTH, Property
from valipop_core.inputs.tables import AGES, Table
from valipop_core.numerics.arrays import Array

_SOURCES = (FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH)
_GROWTH_RATES = np.linspace(-0.2, 0.2, 4001)


@dataclass(frozen=True)
class Implied:
    """Rates are yearly, and are those of the stable population that the tables would lead to."""

    year: int
    female_life_expectancy: float
    male_life_expectancy: float
    total_fertility: float
    growth_rate: float
    birth_rate: float

    @property
    def death_rate(self) -> float:
        return self.birth_rate - self.growth_rate


def implications(tables: list[Table]) -> list[Implied]:
    """For each year that has a life table or a fertility table."""
    years = sorted({table.year or 0 for table in tables if table.prop in _SOURCES})
    return [_implied(tables, year) for year in years]


def _implied(tables: list[Table], year: int) -> Implied:
    def nearest(prop: Property) -> Table:
        return nearest_table([table for table in tables if table.prop is prop], date(max(year, 1), 1, 1))

    women, men = years_lived(nearest(FEMALE_LIFETABLE)), years_lived(nearest(MALE_LIFETABLE))
    fertility, ratio = nearest(ORDERED_BIRTH).by_age.sum(axis=1), nearest(RATIO_BIRTH)
    boys = float(ratio.values[ratio.row_of_year(np.array(year)), 0])
    # Lotka's equation: at the stable growth rate, a girl's discounted daughters come to one.
    daughters = np.exp(-np.outer(_GROWTH_RATES, AGES + 0.5)) @ ((1 - boys) * women * fertility)
    growth = float(np.interp(-1, -daughters, _GROWTH_RATES, left=np.nan, right=np.nan))
    size = np.exp(-growth * (AGES + 0.5)) @ ((1 - boys) * women + boys * men)
    return Implied(year, women.sum(), men.sum(), fertility.sum(), growth, float(1 / size))


def years_lived(lifetable: Table) -> Array:
    """At each age, for each person born."""
    dying = lifetable.by_age[:, 0]
    reaching = np.cumprod(np.append(1, 1 - dying[:-1]))
    return np.append(years_lived_in_infancy(dying[0]), (reaching * (1 - dying / 2))[1:])
