from typing import TYPE_CHECKING

from valipop_core.config.seed import write_seed
from valipop_core.foundation.stage import stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_seed(snakemake.params.seed, snakemake.output.seed)
