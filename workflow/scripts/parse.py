from typing import TYPE_CHECKING

from valipop_core.foundation.stage import stage
from valipop_core.inputs.parse import parse_group

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    parse_group(snakemake.params.folder, snakemake.wildcards.group, snakemake.output.parsed)
