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
    draw = {"names": draw_names, "causes": draw_causes}[snakemake.wildcards.group]
    rates = read_rates(snakemake.input.parsed, snakemake.input.periods)
    labels = draw(read_people(snakemake.input.people), rates, read_seed(snakemake.input.seed))
    write_table(labels, snakemake.output.labels)
