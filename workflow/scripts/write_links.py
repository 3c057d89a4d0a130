from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import RecordSettings
from valipop_core.export.links import write_links
from valipop_core.export.register import Register
from valipop_core.foundation.stage import stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    register = Register.read(snakemake.input, date.fromisoformat(snakemake.params.end))
    write_links(register, RecordSettings(**snakemake.params.settings), Path(snakemake.output[0]).parent)
