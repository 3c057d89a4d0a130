"""What customs add to names: middle names, and the surname of a child who is born outside marriage.

Such a child takes the surname that its mother bears that day, which for a wife or a widow is her husband's.

A middle name is a second forename, drawn from the same table as the first, or a surname of the mother's family.
"""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary
from valipop_core.inputs.customs import Customs
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People, Population, follow
from valipop_core.population.spells import Spells, spell_table

_SONS_MORE = 0.6
"""A son's middle name is a surname more often than a daughter's: 49% against 24% in FreeREG's baptisms. This is the
gap for each unit of the share, or of its remainder where that is less."""
_FROM_GRANDMOTHER = 0.3
"""The share of family names that are the mother's mother's and not the mother's own. It is assumed."""


def surname_givers(population: Population, customs: Customs) -> Array:
    """Whose surname each person is given at birth, or NOBODY."""
    people, givers = population.people, population.people.father_id.copy()
    children = np.flatnonzero(population.born_outside_marriage)
    mothers, born = people.mother_id[children], people.birth_date[children]
    husbands = _latest_husbands(population, mothers, born)
    parents = mix(people.random_key[mothers], people.random_key[givers[children]])  # So that siblings agree.
    hers = customs.holds("mothers_surname", parents, born)
    givers[children[hers]] = np.where(husbands == NOBODY, mothers, husbands)[hers]
    return givers


def _latest_husbands(population: Population, women: Array, days: Array) -> Array:
    couples = population.partnerships
    wed = np.flatnonzero(couples.marriage_date != NEVER)
    wed = wed[order_by(couples.female_id[wed], couples.marriage_date[wed])]
    marriages = Spells(spell_table(couples.female_id[wed], couples.marriage_date[wed]), len(population.people))
    return follow(couples.male_id[wed], marriages.rows(women, days))


def middle_names(
    people: People, customs: Customs, names: Vocabulary, own: tuple[Array, Array], further: Iterable[Array]
) -> pa.Array:
    """`own` has the codes of forenames and of surnames, and `further` some more draws of forenames.

    Each person takes the first of their choices that is not already one of their names.
    """
    keys, (forenames, surnames) = people.random_key, own
    share = customs.share("family_middle_names", people.birth_date)
    share = share + _SONS_MORE * np.minimum(share, 1 - share) * np.where(people.male, 0.5, -0.5)
    wants_surname = luck(keys, stream(0, "family middle name")) < share
    mothers, grandmothers = people.mother_id, follow(people.mother_id, people.mother_id)
    first = np.where(luck(keys, stream(0, "whose family name")) < _FROM_GRANDMOTHER, grandmothers, mothers)
    kin = (np.where(wants_surname, relative, NOBODY) for relative in (first, mothers, grandmothers))
    codes, wanting = np.full(len(people), NO_LABEL, np.int32), customs.holds("middle_names", keys, people.birth_date)
    for choice in (*(follow(surnames, relative, NO_LABEL) for relative in kin), *further):
        takes = wanting & (choice != NO_LABEL) & (choice != forenames) & (choice != surnames)
        codes[takes], wanting = choice[takes], wanting & ~takes
    return names.column(codes)
