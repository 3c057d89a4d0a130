from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.pipeline.job import stage
from valipop_core.pipeline.register import read_register
from valipop_core.records.vital import records
from valipop_core.storage.csv_writer import write_csvs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    register = read_register(snakemake.input, snakemake.params)
    write_csvs(records(register, RecordSettings(**snakemake.params.settings)), Path(snakemake.output[0]).parent)
