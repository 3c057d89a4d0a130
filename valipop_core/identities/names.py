"""Forenames by sex and date of birth, and surnames down the male line unless customs say otherwise."""

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary, served
from valipop_core.identities.local_surnames import Homelands, deal_among_parishes
from valipop_core.identities.namesakes import Drawn, deal_out
from valipop_core.identities.naming_customs import middle_names, surname_givers
from valipop_core.inputs import properties as props
from valipop_core.inputs.customs import Customs
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import Property
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import Partnerships, People, Population, follow

_SPARES = 64
_TRIES = 2
"""For a middle name that is not the forename again."""


def draw_names(
    people: People,
    rates: Rates,
    seed: int,
    inheritance: float = 1.0,
    places: Homelands | None = None,
    customs: Customs | None = None,
    couples: Partnerships | None = None,
) -> pa.Table:
    """`inheritance` is the key `forename_inheritance`. Immigrants and their invented kin use the migration tables."""
    names = Vocabulary()
    drawn = _forenames(people, rates, names, stream(seed, "forename"))
    deal_out(drawn, people, inheritance, stream(seed, "named after a parent"))
    givers = surname_givers(Population(people, couples), customs) if customs and couples else people.father_id
    columns = {"forename": names.column(drawn.code), "surname": _surnames(people, givers, rates, seed, places)}
    if customs:
        surnames = columns["surname"]
        codes = follow(names.codes(surnames.dictionary.to_pylist()), surnames.indices.fill_null(NOBODY).to_numpy())
        further = (_forenames(people, rates, names, stream(seed, "middle name", turn)).code for turn in range(_TRIES))
        columns["middle_names"] = middle_names(people, customs, names, (drawn.code, codes), further)
    return pa.table({"id": np.arange(len(people), dtype=np.int32), **columns})


def _forenames(people: People, rates: Rates, names: Vocabulary, salt: np.uint64) -> Drawn:
    native, male = people.born_here, people.male
    groups = {
        props.FEMALE_FORENAME: native & ~male,
        props.MALE_FORENAME: native & male,
        props.MIGRANT_FEMALE_FORENAME: ~native & ~male,
        props.MIGRANT_MALE_FORENAME: ~native & male,
    }
    return _draw(people, rates, groups, names, salt)


def _surnames(people: People, givers: Array, rates: Rates, seed: int, places: Homelands | None) -> pa.Array:
    native, fatherless, names = people.born_here, people.father_id == NOBODY, Vocabulary()
    groups = {props.SURNAME: native & fatherless, props.MIGRANT_SURNAME: ~native & fatherless}
    drawn, ancestor = _draw(people, rates, groups, names, stream(seed, "surname")), _first_of_line(givers)
    if places:
        deal_among_parishes(drawn, people, ancestor, places, seed)
    return names.column(drawn.code[ancestor])


def _draw(people: People, rates: Rates, groups: dict[Property, Array], names: Vocabulary, salt: np.uint64) -> Drawn:
    """Table 0 stands for none."""
    codes, tables = np.full(len(people), NO_LABEL, np.int32), np.zeros(len(people), np.uint16)
    spares = [np.full(_SPARES, NO_LABEL)]
    for prop, members in groups.items():
        for table, batches in served(rates.get(prop), members, people.birth_date):
            lottery, number = names.lottery(table.rows, table.values[:, :1].T), len(spares)
            for ids in batches:
                codes[ids], tables[ids] = lottery.draw(luck(people.random_key[ids], salt)), number
            spares.append(lottery.draw(luck(np.arange(_SPARES, dtype=np.uint64) + _SPARES * number, salt)))
    return Drawn(codes, tables, np.array(spares, np.int32))


def _first_of_line(givers: Array) -> Array:
    ancestor = np.where(givers == NOBODY, np.arange(len(givers), dtype=np.int32), givers)
    while not np.array_equal(further := ancestor[ancestor], ancestor):
        ancestor = further
    return ancestor
