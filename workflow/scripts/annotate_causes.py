from typing import TYPE_CHECKING

from valipop_core.identities.causes import draw_causes
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import assign_rates
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_people
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    rates = assign_rates(given.parsed, params.start, params.end, params.months, snakemake.output.periods)
    write_table(draw_causes(read_people(given.people), rates, read_seed(given.seed)), snakemake.output.labels)
