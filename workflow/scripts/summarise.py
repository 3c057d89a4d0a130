from typing import TYPE_CHECKING

from valipop_core.config.seed import read_seed
from valipop_core.config.settings import Settings
from valipop_core.foundation.files import read_json, write_json
from valipop_core.foundation.stage import stage
from valipop_core.population.store import read_people
from valipop_core.report.summary import summarise
from valipop_core.validation.score import Fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    summary = summarise(
        Settings(**snakemake.params.settings),
        read_seed(snakemake.input.seed),
        read_people(snakemake.input.people),
        read_json(snakemake.input.fidelity),
        [Fit.read(path) for path in snakemake.input.fits],
    )
    write_json(summary, snakemake.output.summary)
