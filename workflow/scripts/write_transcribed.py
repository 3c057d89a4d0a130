from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.noise.profile import Profile
from valipop_core.noise.transcription import transcribe
from valipop_core.pipeline.job import stage
from valipop_core.pipeline.register import read_register
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.parquet import write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, folder = snakemake.params, Path(snakemake.log[0]).parents[1] / "transcribed"
    register = read_register(snakemake.input, snakemake.params)
    settings = RecordSettings(**given.settings) if given.with_records else None
    transcript = transcribe(register, settings, list(map(date.fromisoformat, given.nights)), Profile(**given.profile))
    write_csvs(transcript.tables, folder)
    write_table(transcript.changes.table(), folder / "changes.parquet")
