from datetime import date
from typing import TYPE_CHECKING

from valipop_core.graphs.formats import graph_text
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.records.register import Register
from valipop_core.storage.files import write_bytes
from valipop_core.storage.population import read_annotations, read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population = read_population(snakemake.input.people, snakemake.input.partnerships)
    register = Register(
        population, read_annotations(snakemake.input), day_number(date.fromisoformat(snakemake.params.end))
    )
    nights = list(map(date.fromisoformat, snakemake.params.nights))
    write_bytes(graph_text(register, snakemake.wildcards.suffix, nights), snakemake.output.graph)
