from typing import TYPE_CHECKING

from valipop_core.annotation.causes import draw_causes
from valipop_core.annotation.names import draw_names
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import read_rates
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_people
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    people, seed = read_people(snakemake.input.people), read_seed(snakemake.input.seed)
    rates = read_rates(snakemake.input.parsed, snakemake.input.periods)
    if snakemake.wildcards.group == "names":
        labels = draw_names(people, rates, seed, snakemake.params.inheritance)
    else:
        labels = draw_causes(people, rates, seed)
    write_table(labels, snakemake.output.labels)
