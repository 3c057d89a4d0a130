"""Forenames by sex and date of birth, and surnames down the male line."""

import numpy as np
import pyarrow as pa

from valipop_core.annotation.labels import NO_LABEL, Vocabulary
from valipop_core.annotation.namesakes import Drawn, deal_out
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import Property
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import People

_SPARES = 64


def draw_names(people: People, rates: Rates, seed: int, inheritance: float = 1.0) -> pa.Table:
    """`inheritance` is the key `forename_inheritance`. Immigrants and their invented kin use the migration tables."""
    native, male, fatherless = people.born_here, people.male, people.father_id == NOBODY
    forenames = {
        props.FEMALE_FORENAME: native & ~male,
        props.MALE_FORENAME: native & male,
        props.MIGRANT_FEMALE_FORENAME: ~native & ~male,
        props.MIGRANT_MALE_FORENAME: ~native & male,
    }
    surnames = {props.SURNAME: native & fatherless, props.MIGRANT_SURNAME: ~native & fatherless}
    first_names, family_names = Vocabulary(), Vocabulary()
    drawn = _draw(people, rates, forenames, first_names, stream(seed, "forename"))
    forename = deal_out(drawn, people, inheritance, stream(seed, "named after a parent"))
    surname = _draw(people, rates, surnames, family_names, stream(seed, "surname")).code[_first_of_male_line(people)]
    return pa.table(
        {
            "id": np.arange(len(people), dtype=np.int32),
            "forename": first_names.column(forename),
            "surname": family_names.column(surname),
        }
    )


def _draw(people: People, rates: Rates, groups: dict[Property, Array], names: Vocabulary, salt: np.uint64) -> Drawn:
    """Table 0 stands for none."""
    codes, tables = np.full(len(people), NO_LABEL, np.int32), np.zeros(len(people), np.int32)
    spares = [np.full(_SPARES, NO_LABEL)]
    for prop, member in groups.items():
        ids = np.flatnonzero(member)
        for table, served in rates[prop].split(people.birth_date[ids]) if prop in rates else ():
            keys = np.append(
                people.random_key[ids[served]], np.arange(_SPARES, dtype=np.uint64) + _SPARES * len(spares)
            )
            drawn = names.draw(table.rows, table.values[:, 0], luck(keys, salt))
            codes[ids[served]], tables[ids[served]] = drawn[:-_SPARES], len(spares)
            spares.append(drawn[-_SPARES:])
    return Drawn(codes, tables, np.array(spares, np.int32))


def _first_of_male_line(people: People) -> Array:
    ancestor = np.where(people.father_id == NOBODY, np.arange(len(people), dtype=np.int32), people.father_id)
    while not np.array_equal(further := ancestor[ancestor], ancestor):
        ancestor = further
    return ancestor
