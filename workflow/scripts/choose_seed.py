from typing import TYPE_CHECKING

from valipop_core.pipeline.job import stage
from valipop_core.storage.seed import write_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_seed(snakemake.params.seed, snakemake.output.seed)
