from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import FidelitySettings
from valipop_core.pipeline.job import stage
from valipop_core.report.figure_names import numbered_names
from valipop_core.report.figures import draw_figures
from valipop_core.storage.files import write_bytes, write_link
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
    folder = Path(snakemake.output.figures)
    for name, content in figures:
        write_bytes([content], folder / name)
    for numbered, name in numbered_names({path.stem for path in folder.glob("*.svg")}):
        for suffix in ("svg", "pdf"):
            write_link(folder / f"{name}.{suffix}", folder / f"{numbered}.{suffix}")
