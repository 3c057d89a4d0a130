from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.export.records import write_records
from valipop_core.export.register import Register, read_labels
from valipop_core.foundation.stage import stage
from valipop_core.population.store import read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population = read_population(snakemake.input.people, snakemake.input.partnerships)
    register = Register(population, read_labels(*snakemake.input.labels))
    write_records(register, RecordSettings(**snakemake.params.settings), Path(snakemake.output[0]).parent)
