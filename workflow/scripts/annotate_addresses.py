from datetime import date
from typing import TYPE_CHECKING

from valipop_core.annotation.addresses import draw_addresses
from valipop_core.inputs.periods import assign_periods, schedules
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.inputs import read_tables
from valipop_core.storage.parquet import read_table, write_table
from valipop_core.storage.population import read_population
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    start, end = date.fromisoformat(snakemake.params.start), date.fromisoformat(snakemake.params.end)
    tables = read_tables(snakemake.input.households)
    periods = assign_periods(tables, start, end, snakemake.params.months)
    addresses = draw_addresses(
        read_population(snakemake.input.people, snakemake.input.partnerships),
        schedules(tables, periods),
        read_table(snakemake.input.streets),
        snakemake.params.factor,
        day_number(end),
        read_seed(snakemake.input.seed),
    )
    write_table(addresses, snakemake.output.addresses)
    write_csv(periods, snakemake.output.periods)
