from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.households.machinery.compiling import compile_for_homes
from valipop_core.inputs.geography import parse_geography
from valipop_core.inputs.parse import parse_group
from valipop_core.pipeline.job import stage
from valipop_core.storage.inputs import write_tables
from valipop_core.storage.parquet import write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_table(streets := parse_geography(Path(snakemake.params.folder)).streets, snakemake.output.streets)
    write_tables(parse_group(Path(snakemake.params.folder), "households"), snakemake.output.households)
    compile_for_homes()  # This job runs beside the simulation.
