from datetime import date
from typing import TYPE_CHECKING

from valipop_core.export.graphs import write_graph
from valipop_core.export.register import Register
from valipop_core.foundation.stage import stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    register = Register.read(snakemake.input, date.fromisoformat(snakemake.params.end))
    write_graph(register, snakemake.output.graph)
