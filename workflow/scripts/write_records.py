from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.records.register import Register
from valipop_core.records.vital import records
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.population import read_annotations, read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population = read_population(snakemake.input.people, snakemake.input.partnerships)
    register = Register(
        population, read_annotations(snakemake.input), day_number(date.fromisoformat(snakemake.params.end))
    )
    write_csvs(records(register, RecordSettings(**snakemake.params.settings)), Path(snakemake.output[0]).parent)
