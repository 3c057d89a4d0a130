from typing import TYPE_CHECKING

import pyarrow as pa

from valipop_core.pipeline.job import stage
from valipop_core.pipeline.last_parishes import parish_columns
from valipop_core.storage.geography import PARISHES
from valipop_core.storage.parquet import write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_table(pa.table(parish_columns(snakemake.params.folder), schema=PARISHES), snakemake.output.parishes)
