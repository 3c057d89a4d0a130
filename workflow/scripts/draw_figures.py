from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import FidelitySettings
from valipop_core.pipeline.job import stage
from valipop_core.report.figures import draw_figures
from valipop_core.storage.files import write_bytes
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.parquet import read_table
from valipop_core.storage.population import read_people, read_residences

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    figures = draw_figures(
        read_people(snakemake.input.people),
        read_residences(snakemake.input.residences),
        read_parishes(snakemake.input.parishes),
        read_table(snakemake.input.tallies).to_pandas(),
        FidelitySettings(**snakemake.params.settings),
    )
    for name, content in figures:
        write_bytes([content], Path(snakemake.output.figures, name))
