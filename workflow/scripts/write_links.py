from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.linkage.links import true_links
from valipop_core.noise.profile import Profile
from valipop_core.pipeline.job import stage
from valipop_core.pipeline.register import read_register
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.files import write_json, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    register = read_register(snakemake.input, snakemake.params)
    nights = list(map(date.fromisoformat, snakemake.params.nights))
    noise = Profile(**snakemake.params.profile) if snakemake.params.profile else None
    links = true_links(register, RecordSettings(**snakemake.params.settings), nights, noise)
    write_csvs(links.tables, Path(snakemake.output.contents).parent)
    for path in snakemake.output.tables:
        if Path(path).stem not in links.tables:  # It belongs to a census that only other variants of the sweep take.
            write_text("", path)
    write_json(links.contents, snakemake.output.contents)
