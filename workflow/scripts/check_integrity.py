from datetime import date
from typing import TYPE_CHECKING

from valipop_core.foundation.dates import day_number
from valipop_core.foundation.stage import stage
from valipop_core.population.integrity import Limits, check_integrity
from valipop_core.population.store import read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    check_integrity(
        read_population(snakemake.input.people, snakemake.input.partnerships),
        Limits(
            snakemake.params.gestation, snakemake.params.spacing, day_number(date.fromisoformat(snakemake.params.end))
        ),
        snakemake.output.integrity,
    )
