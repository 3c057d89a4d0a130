from typing import TYPE_CHECKING

from valipop_core.config.settings import Settings
from valipop_core.pipeline.job import stage
from valipop_core.sweeps.results import compare_variants

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    compare_variants(Settings(**snakemake.params.settings), **snakemake.output)
