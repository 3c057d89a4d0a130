from typing import TYPE_CHECKING

from valipop_core.pipeline.job import stage
from valipop_core.sweeps.gathering import gather

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    gather([*snakemake.input.results, *snakemake.params.logs], snakemake.output.listing)
