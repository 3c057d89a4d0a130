from typing import TYPE_CHECKING

from valipop_core.annotation.addresses import draw_addresses
from valipop_core.pipeline.job import stage
from valipop_core.storage.parquet import read_table, write_table
from valipop_core.storage.population import read_population
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    addresses = draw_addresses(
        read_population(snakemake.input.people, snakemake.input.partnerships),
        read_table(snakemake.input.streets),
        snakemake.params.factor,
        read_seed(snakemake.input.seed),
    )
    write_table(addresses, snakemake.output.addresses)
