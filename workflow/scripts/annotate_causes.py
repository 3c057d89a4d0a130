from typing import TYPE_CHECKING

from valipop_core.identities.causes import draw_causes
from valipop_core.inputs.crises import placed
from valipop_core.pipeline.job import stage
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.inputs import assign_rates, read_tables
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_people, read_residences
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    rates = assign_rates(given.parsed, params.start, params.end, params.months, snakemake.output.periods)
    crises = placed(read_tables(given.demography), read_parishes(given.parishes))
    residences = read_residences(given.residences) if any(crisis.places for crisis in crises) else None
    causes = draw_causes(read_people(given.people), rates, read_seed(given.seed), crises, residences)
    write_table(causes, snakemake.output.labels)
