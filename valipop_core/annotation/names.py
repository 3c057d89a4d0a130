"""Forenames by sex and date of birth, and surnames down the male line."""

import numpy as np
import pyarrow as pa

from valipop_core.annotation.labels import NO_LABEL, Vocabulary
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import Property
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import People


def draw_names(people: People, rates: Rates, seed: int) -> pa.Table:
    """Immigrants and their invented parents take names from the migration tables."""
    native, male, fatherless = people.born_here, people.male, people.father_id == NOBODY
    forenames = {
        props.FEMALE_FORENAME: native & ~male,
        props.MALE_FORENAME: native & male,
        props.MIGRANT_FEMALE_FORENAME: ~native & ~male,
        props.MIGRANT_MALE_FORENAME: ~native & male,
    }
    surnames = {props.SURNAME: native & fatherless, props.MIGRANT_SURNAME: ~native & fatherless}
    return pa.table(
        {
            "id": np.arange(len(people), dtype=np.int32),
            "forename": _draw(people, rates, forenames, stream(seed, "forename")),
            "surname": _draw(people, rates, surnames, stream(seed, "surname")).take(_first_of_male_line(people)),
        }
    )


def _draw(people: People, rates: Rates, groups: dict[Property, Array], salt: np.uint64) -> pa.Array:
    vocabulary, codes = Vocabulary(), np.full(len(people), NO_LABEL, np.int32)
    for prop, member in groups.items():
        ids = np.flatnonzero(member)
        for table, served in rates[prop].split(people.birth_date[ids]) if prop in rates else ():
            draws = luck(people.random_key[ids[served]], salt)
            codes[ids[served]] = vocabulary.draw(table.rows, table.values[:, 0], draws)
    return vocabulary.column(codes)


def _first_of_male_line(people: People) -> Array:
    ancestor = np.where(people.father_id == NOBODY, np.arange(len(people), dtype=np.int32), people.father_id)
    while not np.array_equal(further := ancestor[ancestor], ancestor):
        ancestor = further
    return ancestor
