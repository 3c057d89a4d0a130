from datetime import date
from typing import TYPE_CHECKING

from valipop_core.identities.occupations import occupations_in_batches
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import assign_rates
from valipop_core.storage.parquet import write_batches
from valipop_core.storage.population import read_people
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    rates = assign_rates(given.parsed, params.start, params.end, params.months, snakemake.output.periods)
    end = day_number(date.fromisoformat(params.end))
    occupations = occupations_in_batches(read_people(given.people), rates, params.model, end, read_seed(given.seed))
    write_batches(occupations, snakemake.output.occupations)
