"""How early families begin, and how large they are. Fertility is scaled in the years before the census.

The first births of the census's young women, and so their weddings, are scaled until as many of the young are single as
in the district. Later births are scaled until households are of the real size. A census shows only the children who
survive and are at home, so that factor stands for their deaths too.

It says nothing of other years. Those just after change a little all the same, since their mothers have had more
children, or fewer.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion, Dated
from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.inputs.tables import AGES, Table
from valipop_core.numerics.arrays import Array
from valipop_core.validation.realism.households import MARKS

_YEARS_AT_HOME, _FERTILE_YEARS, _YEARS_A_TABLE = 25, 35, 5
_FACTORS = 0.3, 6
_SHORTEST_WAIT = 2.3
"""In years: the mean interval of women who conceive readily. The factor shortens only any further wait."""
_NEAR_ENOUGH = 0.1
"""In people a household. Within this, the tables are left as they are."""
_PEOPLE_FOR_A_FACTOR = 0.55
"""About as many join a household as the factor's logarithm rises by 1."""
_YOUNG = 20, 34
_FEW_WOMEN = 0.001


class FamilySize(Lesson):
    subject, needs = "the size of families", ()

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.first = self.later = 1.0
        self.tables = {table.year or 0: table for table in district.fertility}
        self.years = range(district.twins_year - _YEARS_AT_HOME, district.twins_year)

    def write(self, conversion: Conversion) -> None:
        if self.first == self.later == 1:
            return
        changed = list(self._births())[_YEARS_A_TABLE // 2 :: _YEARS_A_TABLE]
        changed = [own for own in changed if own[0] >= self.years.start - _YEARS_A_TABLE]
        kept = [
            (year, own, own.values) for year, own in self.tables.items() if not changed[0][0] <= year <= changed[-1][0]
        ]
        files = conversion.files[ORDERED_BIRTH.folder] = {}
        for year, table, values in kept + changed:
            credit = self.district.credit._replace(
                publisher=f"{table.file} as it was, fitted to the families in a census"
            )
            rates = Dated(credit, dict(zip(table.rows, values.round(6).tolist(), strict=True)), table.columns)
            files[f"{year}.txt"] = f"YEAR\t{year}\n{rates.text()}"
        conversion.odd_on_purpose += (ORDERED_BIRTH.folder,)  # No population could keep up the first years of a boom.
        factors = f"first births {self.first:.2f} times as readily and later ones {self.later:.2f}"
        conversion.contents[ORDERED_BIRTH.folder] = f"{factors}, in {self.years[0]} to {self.years[-1]}"

    def correct(self, draft: Draft) -> None:
        sooner = _sooner_wed(self.district.people, draft.census)
        self.first = float(np.clip(self.first * sooner, *_FACTORS))
        real, made = (MARKS["size"].of(people) for people in (self.district.people, draft.census))
        if real and made and abs(real - made) > _NEAR_ENOUGH:
            lacking = real - made - np.sign(real - made) * _NEAR_ENOUGH / 2
            self.later = float(np.clip(self.later * np.exp(lacking / _PEOPLE_FOR_A_FACTOR), *_FACTORS))

    def _births(self) -> Iterator[tuple[int, Table, Array]]:
        """Each YEAR's table and its new values. Women are followed by age and parity, with the factors and without.

        A table's births are out of all women, so those of each order go with the women who can have them.
        """
        usual = scaled = np.empty((0, 0))
        for year in range(self.years.start - _FERTILE_YEARS, self.years.stop + _FERTILE_YEARS):
            table = self.tables[min(self.tables, key=lambda own: abs(own - year - 1))]
            orders = np.arange(len(table.columns))
            if len(orders) != usual.shape[1]:
                usual = scaled = np.tile(orders == 0, (len(AGES), 1)).astype(float)
            values = self._readier(table, _by_row(usual, table), year) * _by_row(scaled, table) / _by_row(usual, table)
            yield year + 1, table, values
            usual, scaled = _a_year_on(usual, table, table.values), _a_year_on(scaled, table, values)

    def _readier(self, table: Table, women: Array, year: int) -> Array:
        """The table's births in that year under the factors. `women` is the share who can have those of each cell."""
        if year not in self.years:
            return table.values
        if len(table.columns) == 1:  # Without parities, nothing is known of intervals.
            return table.values * self.later
        will_be_young = table.row_low + self.years.stop - year <= _YOUNG[1]
        factors = np.full(table.values.shape, self.later)
        factors[:, 0] = np.where(will_be_young, self.first, 1)
        resting = np.minimum(_SHORTEST_WAIT * table.values / women, 1)
        return np.asarray(table.values / (resting + (1 - resting) / factors))


def _sooner_wed(real: pd.DataFrame, made: pd.DataFrame) -> float:
    """The real rate of weddings over the draft's, if the single fall off as an exponential. Within chance, it is 1.

    Both sexes count, since a twin cannot have a district's surplus of either.
    """
    young = [census.loc[census["age"].between(*_YOUNG), "condition"].dropna() for census in (real, made)]
    own, drafts = (float((conditions == "single").mean()) for conditions in young)
    if not (0 < own < 1 and 0 < drafts < 1) or abs(own - drafts) < 2 * np.sqrt(own * (1 - own) / len(young[0])):
        return 1
    return float(np.log(own) / np.log(drafts))


def _by_row(women: Array, table: Table) -> Array:
    means = pd.DataFrame(women).groupby(table.row_of_age).mean().reindex(range(len(table.rows)), fill_value=0)
    return np.asarray(means.clip(lower=0) + _FEW_WOMEN)


def _a_year_on(women: Array, table: Table, values: Array) -> Array:
    births = np.where(table.row_of_age[:, None] < 0, 0, values[table.row_of_age])[:, :-1]
    women = women - np.pad(births, ((0, 0), (0, 1))) + np.pad(births, ((0, 0), (1, 0)))
    return np.vstack([np.eye(1, women.shape[1]), women[:-1]])
