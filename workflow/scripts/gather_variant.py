from typing import TYPE_CHECKING

from valipop_core.comparison.gathering import gather
from valipop_core.foundation.stage import stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    gather([*snakemake.input.results, *snakemake.params.logs], snakemake.output.listing)
