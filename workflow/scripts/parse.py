from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.inputs.parse import parse_group
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import write_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_tables(parse_group(Path(snakemake.params.folder), snakemake.wildcards.group), snakemake.output.parsed)
