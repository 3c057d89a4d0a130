from datetime import date
from typing import TYPE_CHECKING

from valipop_core.config.settings import SimulationSettings
from valipop_core.pipeline.job import stage
from valipop_core.simulation.phases import simulate_target
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.geography import read_parishes_if_any
from valipop_core.storage.inputs import assign_rates, read_structure_if_any
from valipop_core.storage.parquet import read_table
from valipop_core.storage.population import write_population, write_residences
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    params, output = snakemake.params, snakemake.output
    rates = assign_rates(snakemake.input.parsed, params.start, params.end, params.months, output.periods, output.stored)
    parishes = read_parishes_if_any(snakemake.input.parishes)
    population, unmet = simulate_target(
        SimulationSettings(**params.settings),
        rates,
        read_seed(snakemake.input.seed),
        date.fromisoformat(params.end),
        map(read_table, snakemake.input.state),
        read_structure_if_any(snakemake.input.structure),
        parishes,
    )
    write_population(population, output.people, output.partnerships)
    write_residences(population.residences, parishes.names, output.residences)
    write_csv(unmet, output.unmet)
