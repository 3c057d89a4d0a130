"""Causes of death, by sex, age at death and date of death."""

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary, served
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import FEMALE_CAUSE, MALE_CAUSE
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import People


def draw_causes(people: People, rates: Rates, seed: int) -> pa.Table:
    """A row for each person, with a cause for those who die in the country."""
    vocabulary, codes, salt = Vocabulary(), np.full(len(people), NO_LABEL, np.int32), stream(seed, "cause of death")
    died_here = people.resident & (people.death_date != NEVER)
    for prop, sex in ((FEMALE_CAUSE, ~people.male), (MALE_CAUSE, people.male)):
        for table, batches in served(rates.get(prop), died_here & sex, people.death_date):
            lottery = vocabulary.lottery(table.columns, table.values)
            for ids in batches:
                ages = np.minimum(age_on(people.birth_date[ids], people.death_date[ids]), MAX_AGE)
                codes[ids] = lottery.draw(luck(people.random_key[ids], salt), table.row_of_age[ages])
    return pa.table({"id": np.arange(len(people), dtype=np.int32), "cause": vocabulary.column(codes)})
