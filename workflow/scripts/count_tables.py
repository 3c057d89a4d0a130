from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import TableSettings
from valipop_core.foundation.stage import stage
from valipop_core.inputs.periods import read_rates
from valipop_core.population.store import read_population
from valipop_core.validation.contingency import write_contingency_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_contingency_tables(
        read_population(snakemake.input.people, snakemake.input.partnerships),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        TableSettings(**snakemake.params.settings),
        Path(snakemake.output[0]).parent,
    )
