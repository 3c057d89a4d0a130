from pathlib import Path
from typing import TYPE_CHECKING

import pandas  # noqa: F401 (A stage that uses pandas imports it first.)

from valipop_core.foundation.stage import stage
from valipop_core.inputs.tables import greatest_birthing_age, read_tables
from valipop_core.validation.score import choose_engine, fit_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    fit_table(
        Path(snakemake.input.table).parent,
        snakemake.wildcards.table,
        choose_engine(snakemake.params.engine),
        snakemake.params.years,
        greatest_birthing_age(read_tables(snakemake.input.parsed)),
    ).write(snakemake.output.fit)
