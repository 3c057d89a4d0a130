"""What a set of life and fertility tables implies, as a check that they say what their author meant."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from valipop_core.inputs.infancy import years_lived_in_infancy
from valipop_core.inputs.migrants import EMIGRATION, FLOWS, IMMIGRATION, arrivals_by_age
from valipop_core.inputs.periods import nearest_table
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH, RATIO_BIRTH, Property
from valipop_core.inputs.tables import AGES, Table
from valipop_core.numerics.arrays import Array

_SOURCES = (FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH)
_GROWTH_RATES = np.linspace(-0.2, 0.2, 401)
_NO_FLOW = np.zeros((2, len(AGES)))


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
        """With migration, it also counts the emigrants less the immigrants, as `set_up_dr` must."""
        return self.birth_rate - self.growth_rate


def implications(tables: list[Table]) -> list[Implied]:
    """For each year that has a life table or a fertility table, and without migration."""
    years = sorted({table.year or 0 for table in tables if table.prop in _SOURCES})
    return [_implied(tables, year) for year in years]


def with_migration(tables: list[Table]) -> Implied | None:
    """What the earliest tables imply together with emigration and immigration. None if the set has neither."""
    if not any(table.prop in FLOWS for table in tables):
        return None
    year = min(table.year or 0 for table in tables if table.prop in (*_SOURCES, *FLOWS))
    leaving = [_nearest(tables, prop, year) for prop in EMIGRATION]
    emigration = np.array([table.by_age[:, 0] if table else np.zeros(len(AGES)) for table in leaving])
    immigration = np.array([arrivals_by_age(_nearest(tables, prop, year)) for prop in IMMIGRATION])
    return _implied(tables, year, emigration, immigration)


def _nearest(tables: list[Table], prop: Property, year: int) -> Table | None:
    own = [table for table in tables if table.prop is prop]
    return nearest_table(own, date(max(year, 1), 1, 1)) if own else None


def _implied(tables: list[Table], year: int, emigration: Array = _NO_FLOW, immigration: Array = _NO_FLOW) -> Implied:
    """The flows run over sex (women first) and age."""
    female, male, births, ratio = (_nearest(tables, prop, year) for prop in (*_SOURCES, RATIO_BIRTH))
    assert female and male and births and ratio, "A set without these has a fault."
    lived, fertility = np.array([years_lived(female), years_lived(male)]), births.by_age.sum(axis=1)
    boys = float(ratio.values[ratio.row_of_year(np.array(year)), 0])
    staying = lived * np.exp(emigration / 2 - emigration.cumsum(axis=1))
    natives = np.array([[1 - boys], [boys]]) * staying
    growth, birth_rate = _stable_rates(natives, _immigrants_years(staying, immigration), fertility)
    return Implied(year, lived[0].sum(), lived[1].sum(), fertility.sum(), growth, birth_rate)


def _immigrants_years(staying: Array, immigration: Array) -> Array:
    """The years that one year's immigrants live in the country, by sex, age and years since they arrived."""
    years = np.zeros((2, len(AGES), len(AGES)))
    for sex, age in zip(*np.nonzero(immigration * staying), strict=True):
        years[sex, AGES[age:], AGES[age:] - age] = immigration[sex, age] * staying[sex, age:] / staying[sex, age]
    years[:, :, 0] /= 2  # They arrive in the middle of a year of age.
    return years


def _stable_rates(natives: Array, immigrants: Array, fertility: Array) -> tuple[float, float]:
    """The growth rate and the birth rate, which are NaN if the growth is beyond _GROWTH_RATES.

    Births lead to later births and to years lived. Years lived bring immigrants, who lead to both as well. At the
    stable rate of growth, these four discounted sums make a matrix whose greatest eigenvalue is 1. Without immigrants
    this is Lotka's equation, by which a baby's discounted children come to one.
    """

    def discounted(growth: Array) -> tuple[Array, Array, Array, Array]:
        weights, half_a_year = np.exp(-np.outer(growth, AGES)), np.exp(-growth / 2)
        return (
            weights @ (fertility * natives[0]) * half_a_year,
            weights @ natives.sum(axis=0) * half_a_year,
            weights @ (fertility @ immigrants[0]),
            weights @ immigrants.sum(axis=(0, 1)),
        )

    births, years, immigrants_births, immigrants_years = discounted(_GROWTH_RATES)
    spread = np.sqrt((births - immigrants_years) ** 2 + 4 * years * immigrants_births)
    # Its logarithm is nearly a straight line in the growth rate, so few rates need to be tried.
    log_eigenvalue = np.log(np.maximum((births + immigrants_years + spread) / 2, 1e-300))
    growth = float(np.interp(0, -log_eigenvalue, _GROWTH_RATES, left=np.nan, right=np.nan))
    _, years, _, immigrants_years = discounted(np.array([growth]))
    return growth, float((1 - immigrants_years[0]) / years[0])


def years_lived(lifetable: Table) -> Array:
    """At each age, for each person born."""
    return years_lived_at(lifetable.by_age[:, 0])


def years_lived_at(dying: Array) -> Array:
    """The same from the probability of dying at each age."""
    reaching = np.cumprod(np.append(1, 1 - dying[:-1]))
    return np.append(years_lived_in_infancy(dying[0]), (reaching * (1 - dying / 2))[1:])
