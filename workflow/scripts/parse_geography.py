from typing import TYPE_CHECKING

from valipop_core.foundation.stage import stage
from valipop_core.inputs.geography import parse_geography

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    parse_geography(snakemake.params.folder, snakemake.output.streets)
