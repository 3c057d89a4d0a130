"""Simulated populations with all their annotations, each made once."""

from functools import cache

from tests.support.places import EXAMPLE
from tests.support.runs import SEED, rates_for, run
from valipop_core.annotation.addresses import draw_addresses
from valipop_core.annotation.causes import draw_causes
from valipop_core.annotation.names import draw_names
from valipop_core.annotation.occupations import draw_occupations
from valipop_core.export.register import Register
from valipop_core.foundation.dates import day_number
from valipop_core.inputs.geography import read_geography
from valipop_core.population.spells import Spells


@cache
def annotated(inputs=EXAMPLE, **changes):
    settings, _, population = run(inputs, **changes)
    people, end, streets = population.people, day_number(settings.tE), read_geography(inputs)[0]
    names = draw_names(people, rates_for(settings, inputs, "names"), SEED)
    causes = draw_causes(people, rates_for(settings, inputs, "causes"), SEED)
    work = draw_occupations(people, rates_for(settings, inputs, "occupations"), settings.occupation_model, end, SEED)
    homes = draw_addresses(population, streets, settings.over_sized_geography_factor, SEED)
    labels = {name: table[name].combine_chunks() for table in (names, causes) for name in table.column_names[1:]}
    return settings, Register(
        population, labels, Spells(work.column, len(people)), Spells(homes.column, len(people)), streets, end
    )
