from datetime import date
from typing import TYPE_CHECKING

from valipop_core.foundation.stage import stage
from valipop_core.inputs.periods import write_periods

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    start, end = date.fromisoformat(snakemake.params.start), date.fromisoformat(snakemake.params.end)
    write_periods(snakemake.input.parsed, start, end, snakemake.params.months, **snakemake.output)
