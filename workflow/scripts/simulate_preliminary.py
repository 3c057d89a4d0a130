from typing import TYPE_CHECKING

from valipop_core.config.seed import read_seed
from valipop_core.config.settings import SimulationSettings
from valipop_core.foundation.stage import stage
from valipop_core.inputs.periods import read_rates
from valipop_core.inputs.structure import read_structure
from valipop_core.simulation.phases import simulate_preliminary

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    simulate_preliminary(
        SimulationSettings(**snakemake.params.settings),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        read_seed(snakemake.input.seed),
        snakemake.output.state,
        snakemake.output.unmet,
        read_structure(snakemake.input.structure[0]) if snakemake.input.structure else None,
    )
