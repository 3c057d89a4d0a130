from datetime import date
from typing import TYPE_CHECKING

from valipop_core.households.addresses import addresses_in_batches
from valipop_core.identities.callings import employers
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.inputs import assign_rates
from valipop_core.storage.parquet import read_table, write_batches, write_table
from valipop_core.storage.population import read_population
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    rates = assign_rates(given.households, params.start, params.end, params.months, snakemake.output.periods)
    work, seed = assign_rates(given.occupations, params.start, params.end, params.months), read_seed(given.seed)
    # Out of a list, the population can be handed on and so freed early.
    read = [read_population(given.people, given.partnerships, given.residences)]
    employs = employers(read[0], work, params.model, seed)
    addresses, streets = addresses_in_batches(
        read.pop(),
        rates,
        read_table(given.streets),
        read_parishes(given.parishes),
        params.factor,
        day_number(date.fromisoformat(params.end)),
        seed,
        employs,
    )
    write_batches(addresses, snakemake.output.addresses)
    write_table(streets, snakemake.output.streets)
