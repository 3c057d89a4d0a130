"""Causes of death, by sex, age at death and date of death. The deaths that a crisis adds have its cause."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary, served
from valipop_core.inputs.crises import Crisis, Exposed
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import FEMALE_CAUSE, MALE_CAUSE
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import People
from valipop_core.population.residences import Residences


def draw_causes(
    people: People, rates: Rates, seed: int, crises: Sequence[Crisis] = (), residences: Residences | None = None
) -> pa.Table:
    """A row for each person, with a cause for those who die in the country."""
    vocabulary, codes, salt = Vocabulary(), np.full(len(people), NO_LABEL, np.int32), stream(seed, "cause of death")
    died_here = people.resident & (people.death_date != NEVER)
    for prop, sex in ((FEMALE_CAUSE, ~people.male), (MALE_CAUSE, people.male)):
        for table, batches in served(rates.get(prop), died_here & sex, people.death_date):
            lottery = vocabulary.lottery(table.columns, table.values)
            for ids in batches:
                ages = np.minimum(age_on(people.birth_date[ids], people.death_date[ids]), MAX_AGE)
                codes[ids] = lottery.draw(luck(people.random_key[ids], salt), table.row_of_age[ages])
    if any(crisis.cause for crisis in crises):
        for crisis, victims in _victims(people, crises, residences, seed):
            if crisis.cause:
                codes[victims] = vocabulary.codes([crisis.cause])
    return pa.table({"id": np.arange(len(people), dtype=np.int32), "cause": vocabulary.column(codes)})


def _victims(
    people: People, crises: Sequence[Crisis], residences: Residences | None, seed: int
) -> Iterator[tuple[Crisis, Array]]:
    """Where death is T times as likely, all but one death in T are a crisis's. Overlapping ones race for them."""
    dead = np.flatnonzero(people.resident & (people.death_date < max(crisis.end for crisis in crises)))
    dead = dead[people.death_date[dead] >= min(crisis.start for crisis in crises)]
    days, parishes = people.death_date[dead], np.full(len(dead), NOBODY)
    if residences and any(crisis.places for crisis in crises):
        parishes = residences.parish_on(len(people), dead, days)
    exposed = Exposed(days, people.male[dead], age_on(people.birth_date[dead], days), parishes)
    soonest, winner = np.ones(len(dead)), np.full(len(dead), NOBODY)
    for number, crisis in enumerate(crises):
        if crisis.times > 1:
            struck = np.flatnonzero(crisis.strikes(exposed))
            draws = luck(people.random_key[dead[struck]], stream(seed, "death in a crisis", number))
            waits = -np.log1p(-draws) / np.log(crisis.times)
            wins = waits < soonest[struck]
            soonest[struck[wins]], winner[struck[wins]] = waits[wins], number
    return ((crisis, dead[winner == number]) for number, crisis in enumerate(crises))
