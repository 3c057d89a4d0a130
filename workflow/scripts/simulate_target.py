from datetime import date
from typing import TYPE_CHECKING

from valipop_core.config.settings import SimulationSettings
from valipop_core.pipeline.job import stage
from valipop_core.simulation.phases import simulate_target
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.inputs import read_rates, read_structure_if_any
from valipop_core.storage.parquet import read_table
from valipop_core.storage.population import write_population
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population, unmet = simulate_target(
        SimulationSettings(**snakemake.params.settings),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        read_seed(snakemake.input.seed),
        date.fromisoformat(snakemake.params.end),
        map(read_table, snakemake.input.state),
        read_structure_if_any(snakemake.input.structure),
    )
    write_population(population, snakemake.output.people, snakemake.output.partnerships)
    write_csv(unmet, snakemake.output.unmet)
