from typing import TYPE_CHECKING

from valipop_core.config.settings import FidelitySettings
from valipop_core.foundation.parquet import read_table
from valipop_core.foundation.stage import stage
from valipop_core.population.store import read_people
from valipop_core.report.figures import draw_figures

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    draw_figures(
        read_people(snakemake.input.people),
        read_table(snakemake.input.tallies).to_pandas(),
        FidelitySettings(**snakemake.params.settings),
        snakemake.output.figures,
    )
