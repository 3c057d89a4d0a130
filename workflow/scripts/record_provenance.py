from typing import TYPE_CHECKING

import pyarrow  # noqa: F401 (So that the stage can spare it from importing pandas.)

from valipop_core.config.seed import read_seed
from valipop_core.foundation.stage import stage
from valipop_core.provenance.record import record_provenance

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    record_provenance(
        snakemake.params.settings,
        read_seed(snakemake.input.seed),
        snakemake.params.fingerprints,
        snakemake.params.results,
        snakemake.output.provenance,
    )
