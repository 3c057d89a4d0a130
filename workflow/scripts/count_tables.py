from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import TableSettings
from valipop_core.pipeline.job import stage
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.geography import read_parishes_if_any
from valipop_core.storage.inputs import read_rates
from valipop_core.storage.population import read_population
from valipop_core.validation.contingency import contingency_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    tables = contingency_tables(
        read_population(snakemake.input.people, snakemake.input.partnerships),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        TableSettings(**snakemake.params.settings),
        read_parishes_if_any(snakemake.input.parishes),
    )
    write_csvs({f"{name}-CT": table for name, table in tables.items()}, Path(snakemake.output[0]).parent)
