from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.linkage.blind import LOGGED, Noise
from valipop_core.linkage.links import true_links
from valipop_core.noise.profile import Profile
from valipop_core.pipeline.job import stage
from valipop_core.pipeline.register import read_register
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.files import write_json, write_text
from valipop_core.storage.parquet import read_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    register = read_register(snakemake.input, snakemake.params)
    nights = list(map(date.fromisoformat, snakemake.params.nights))
    folder, noise = Path(snakemake.output.contents).parent, None
    if profile := snakemake.params.profile:
        changes = read_table(folder.with_name("transcribed") / "changes.parquet", LOGGED)
        noise = Noise(Profile(**profile), lambda: changes)
    links = true_links(register, RecordSettings(**snakemake.params.settings), nights, noise)
    write_csvs(links.tables, folder, snakemake.threads)
    for path in snakemake.output.tables:
        if Path(path).stem not in links.tables:  # It belongs to a census that only other variants of the sweep take.
            write_text("", path)
    write_json(links.contents, snakemake.output.contents)
