from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import TableSettings
from valipop_core.inputs.crises import crises_in
from valipop_core.pipeline.job import stage
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.geography import read_parishes_if_any
from valipop_core.storage.inputs import read_rates
from valipop_core.storage.population import read_population
from valipop_core.validation.contingency import contingency_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given = snakemake.input
    rates, parishes = read_rates(given.parsed, given.periods), read_parishes_if_any(given.parishes)
    needs_residences = any(crisis.places for crisis in crises_in(rates, parishes))
    population = read_population(given.people, given.partnerships, given.residences if needs_residences else None)
    tables = contingency_tables(population, rates, TableSettings(**snakemake.params.settings), parishes)
    write_csvs({f"{name}-CT": table for name, table in tables.items()}, Path(snakemake.output[0]).parent)
