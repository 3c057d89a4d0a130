from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.inputs.tables import greatest_birthing_age
from valipop_core.pipeline.job import stage
from valipop_core.storage.files import write_json
from valipop_core.storage.inputs import read_tables
from valipop_core.validation.gee import fit_table
from valipop_core.validation.gee_tables import read_contingency_table
from valipop_core.validation.score import TABLES, choose_engine

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    engine, oldest = choose_engine(snakemake.params.engine), greatest_birthing_age(read_tables(snakemake.input.parsed))
    for name, table, output in zip(TABLES, snakemake.input.tables, snakemake.output.fits, strict=True):
        fit = fit_table(read_contingency_table(Path(table), name), name, engine, snakemake.params.years, oldest)
        write_json(asdict(fit), output)
