from typing import TYPE_CHECKING

from valipop_core.comparison.results import compare_variants
from valipop_core.config.settings import Settings
from valipop_core.foundation.stage import stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    compare_variants(Settings(**snakemake.params.settings), **snakemake.output)
