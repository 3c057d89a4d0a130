from datetime import date
from typing import TYPE_CHECKING

from valipop_core.identities.occupations import occupations_in_batches
from valipop_core.identities.social_classes import social_classes
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import assign_rates
from valipop_core.storage.parquet import StoredTable, write_batches, write_table
from valipop_core.storage.population import read_population
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, made, params = snakemake.input, snakemake.output, snakemake.params
    rates = assign_rates(given.parsed, params.start, params.end, params.months, made.periods)
    end = day_number(date.fromisoformat(params.end))
    population, seed = read_population(given.people, given.partnerships, given.residences), read_seed(given.seed)
    occupations = occupations_in_batches(population, StoredTable(given.addresses), rates, params.model, end, seed)
    write_batches(occupations, made.occupations)
    write_table(social_classes(population, StoredTable(made.occupations), rates, end), made.classes)
