from datetime import date
from typing import TYPE_CHECKING

from valipop_core.pipeline.job import stage
from valipop_core.pipeline.register import read_register
from valipop_core.records.census import census
from valipop_core.storage.csv_writer import write_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    register = read_register(snakemake.input, snakemake.params)
    write_csv(census(register, date.fromisoformat(snakemake.params.night)), snakemake.output.census)
