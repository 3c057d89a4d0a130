"""The measures that a demographer looks at first, by decade: as observed, and as the inputs have them.

They come from the fidelity check's tallies, so both are weighted by the same people at risk.
"""

import numpy as np
import pandas as pd

from valipop_core.inputs.infancy import years_lived_in_infancy
from valipop_core.inputs.properties import FEMALE_LIFETABLE, LIFETABLES, MALE_LIFETABLE, ORDERED_BIRTH, Property
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE
from valipop_core.population.batches import headcounts
from valipop_core.population.columns import People

SOURCES = ["observed", "expected"]
"""The columns of every frame here. Its index is the decade."""


def life_expectancy(tallies: pd.DataFrame, male: bool) -> pd.DataFrame:
    """At birth, by a period life table. A decade with nobody at some age under 70 has none."""
    chances = _rates_by_age(tallies, MALE_LIFETABLE if male else FEMALE_LIFETABLE)
    decades = {decade: rows.droplevel("decade") for decade, rows in chances.groupby("decade")}
    whole = {decade: rows for decade, rows in decades.items() if set(range(70)) <= set(rows.index)}
    years = [[_life_table(dying) for dying in _at_all_ages(rows)] for rows in whole.values()]
    return pd.DataFrame(years, index=list(whole), columns=SOURCES, dtype=float)


def total_fertility(tallies: pd.DataFrame) -> pd.DataFrame:
    return _rates_by_age(tallies, ORDERED_BIRTH).groupby("decade").sum()


def infant_mortality(tallies: pd.DataFrame) -> pd.DataFrame:
    """Deaths in the first year, for each thousand born."""
    infants = tallies_of(tallies, *LIFETABLES).query("age == 0").groupby("decade")[[*SOURCES, "exposure"]].sum()
    return 1000 * infants[SOURCES].div(infants["exposure"], axis=0)


def crude_rate(tallies: pd.DataFrame, years_lived: "pd.Series[float]", *properties: Property) -> pd.DataFrame:
    """Events for each thousand years lived."""
    return 1000 * tallies_of(tallies, *properties).groupby("decade")[SOURCES].sum().div(years_lived, axis=0).dropna()


def years_lived_between(people: People, edges: Array) -> Array:
    """By everyone in the country, from each of these days to the next."""
    first, last = int(edges[0]), int(edges[-1])
    days_before = np.append(0, headcounts(people, first, last)[1:].cumsum())
    return np.diff(days_before[edges - first]) / DAYS_PER_YEAR


def tallies_of(tallies: pd.DataFrame, *properties: Property) -> pd.DataFrame:
    return tallies[tallies["property"].isin([prop.folder for prop in properties])]


def _rates_by_age(tallies: pd.DataFrame, prop: Property) -> pd.DataFrame:
    cells = tallies_of(tallies, prop).groupby(["decade", "age", "file", "column"])[[*SOURCES, "exposure"]].sum()
    # The columns of a table share the years lived at an age.
    by_file = cells.groupby(["decade", "age", "file"]).agg(dict.fromkeys(SOURCES, "sum") | {"exposure": "max"})
    by_age = by_file.groupby(["decade", "age"]).sum().query("exposure > 0")
    return by_age[SOURCES].div(by_age["exposure"], axis=0)


def _at_all_ages(chances: pd.DataFrame) -> Array:
    """By source and age. At ages that nobody reached, both sources have the input's last chance of dying."""
    ages, known = np.arange(MAX_AGE + 1), chances.index.to_numpy()
    last = np.searchsorted(known, ages, side="right") - 1
    observed, expected = (chances[source].to_numpy()[last] for source in SOURCES)
    return np.minimum([np.where(known[last] == ages, observed, expected), expected], 1)


def _life_table(dying: Array) -> float:
    reaching = np.cumprod(np.append(1, 1 - dying[:-1]))
    return float(years_lived_in_infancy(float(dying[0])) + (reaching * (1 - dying / 2))[1:].sum())
