from datetime import date
from typing import TYPE_CHECKING

from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.records.census import census
from valipop_core.records.register import Register
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.population import read_annotations, read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population = read_population(snakemake.input.people, snakemake.input.partnerships)
    end = day_number(date.fromisoformat(snakemake.params.end))
    register = Register(population, read_annotations(snakemake.input), end, snakemake.params.local_lives)
    write_csv(census(register, date.fromisoformat(snakemake.params.night)), snakemake.output.census)
