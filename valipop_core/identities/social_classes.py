"""A person's class is that of their longest-held work that has one, or else their last husband's or their father's."""

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary
from valipop_core.identities.titles import class_names, describe_titles
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.long_tables import Columns
from valipop_core.numerics.ordering import order_by
from valipop_core.population.columns import Population, follow
from valipop_core.population.spells import Spells


def social_classes(population: Population, occupations: Columns, rates: Rates, end: int) -> pa.Table:
    """A row for each person. Work counts until their exit or the day `end`."""
    people, names = population.people, Vocabulary()
    codes = np.full(len(people), NO_LABEL, np.int32)
    if len(names.codes(class_names(rates))) and occupations.num_rows:
        spells = Spells(occupations, len(people))
        held = spells["occupation"]
        assert held.labels is not None
        class_of = describe_titles(held.labels.to_pylist(), rates).social_class
        _longest_held(spells.starts, spells.days, held.codes, class_of, np.minimum(people.exit + 1, end), codes)
        for kin in (_last_husbands(population), people.father_id):
            codes = np.where(codes == NO_LABEL, follow(codes, kin), codes)
    return pa.table({"id": np.arange(len(people), dtype=np.int32), "social_class": names.column(codes)})


def _last_husbands(population: Population) -> Array:
    couples, husbands = population.partnerships, np.full(len(population.people), NOBODY, np.int32)
    wed = np.flatnonzero(couples.marriage_date != NEVER)
    wed = wed[order_by(couples.female_id[wed], couples.marriage_date[wed])]
    lasts = wed[np.diff(couples.female_id[wed], append=NOBODY) != 0]
    husbands[couples.female_id[lasts]] = couples.male_id[lasts]
    return husbands


@kernel
def _longest_held(starts: Array, days: Array, titles: Array, class_of: Array, ends: Array, classes: Array) -> None:
    """Fills `classes`. All the spells of one title count together, and the first to be held wins a tie."""
    days_held = np.zeros(len(class_of), np.int64)
    for person, end in enumerate(ends):
        first, stop, longest = starts[person + 1], starts[person + 2], 0
        for row in range(first, stop):
            days_held[titles[row]] += (days[row + 1] if row + 1 < stop else end) - days[row]
        for title in titles[first:stop]:
            if class_of[title] != NO_LABEL and days_held[title] > longest:
                classes[person], longest = class_of[title], days_held[title]
            days_held[title] = 0
