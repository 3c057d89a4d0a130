from datetime import date
from typing import TYPE_CHECKING

from valipop_core.inputs.periods import assign_periods
from valipop_core.pipeline.job import stage
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.inputs import read_tables
from valipop_core.storage.parquet import write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    start, end = date.fromisoformat(snakemake.params.start), date.fromisoformat(snakemake.params.end)
    periods = assign_periods(read_tables(snakemake.input.parsed), start, end, snakemake.params.months)
    write_table(periods, snakemake.output.periods)
    write_csv(periods, snakemake.output.csv)
