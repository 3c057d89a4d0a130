from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.pipeline.job import stage
from valipop_core.pipeline.written import read_list
from valipop_core.provenance.record import record_provenance
from valipop_core.storage.seed import read_seed
from valipop_core.sweeps.gathering import place_in

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    run = Path(snakemake.output.provenance).parent
    record_provenance(
        snakemake.params.settings,
        read_seed(snakemake.input.seed),
        snakemake.params.fingerprints,
        [place_in(run, path) for path in snakemake.input.results],
        snakemake.output.provenance,
        snakemake.params.profiles,
        snakemake.threads,
        written=read_list(run)[0],
    )
