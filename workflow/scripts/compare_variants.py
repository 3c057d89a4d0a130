from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import Settings
from valipop_core.pipeline.job import stage
from valipop_core.pipeline.written import remove_outdated
from valipop_core.sweeps.gathering import shared_files
from valipop_core.sweeps.results import compare_variants

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    for folder, in_use in shared_files(Path(path).parent for path in snakemake.input.finished).items():
        remove_outdated(folder, in_use)
    compare_variants(Settings(**snakemake.params.settings), **snakemake.output)
