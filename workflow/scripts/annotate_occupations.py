from datetime import date
from typing import TYPE_CHECKING

from valipop_core.annotation.occupations import draw_occupations
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import read_rates
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_people
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    occupations = draw_occupations(
        read_people(snakemake.input.people),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        snakemake.params.model,
        day_number(date.fromisoformat(snakemake.params.end)),
        read_seed(snakemake.input.seed),
    )
    write_table(occupations, snakemake.output.occupations)
