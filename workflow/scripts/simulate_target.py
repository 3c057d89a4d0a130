from datetime import date
from typing import TYPE_CHECKING

from valipop_core.config.seed import read_seed
from valipop_core.config.settings import SimulationSettings
from valipop_core.foundation.stage import stage
from valipop_core.inputs.periods import read_rates
from valipop_core.inputs.structure import read_structure
from valipop_core.population.store import write_population
from valipop_core.simulation.phases import simulate_target

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population = simulate_target(
        SimulationSettings(**snakemake.params.settings),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        read_seed(snakemake.input.seed),
        date.fromisoformat(snakemake.params.end),
        snakemake.input.state,
        snakemake.output.unmet,
        read_structure(snakemake.input.structure[0]) if snakemake.input.structure else None,
    )
    write_population(population, snakemake.output.people, snakemake.output.partnerships)
