from typing import TYPE_CHECKING

from valipop_core.config.settings import SimulationSettings
from valipop_core.pipeline.job import stage
from valipop_core.simulation.phases import simulate_preliminary
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.geography import read_parishes_if_any
from valipop_core.storage.inputs import assign_rates, read_structure_if_any
from valipop_core.storage.parquet import write_table
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    params, output = snakemake.params, snakemake.output
    rates = assign_rates(snakemake.input.parsed, params.start, params.end, params.months, output.periods)
    state, unmet = simulate_preliminary(
        SimulationSettings(**params.settings),
        rates,
        read_seed(snakemake.input.seed),
        read_structure_if_any(snakemake.input.structure),
        read_parishes_if_any(snakemake.input.parishes),
    )
    for table, path in zip(state, output.state, strict=True):
        write_table(table, path)
    write_csv(unmet, output.unmet)
