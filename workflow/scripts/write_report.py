from typing import TYPE_CHECKING

from valipop_core.foundation.files import read_json
from valipop_core.foundation.stage import stage
from valipop_core.report.page import write_report
from valipop_core.validation.score import Fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    write_report(
        read_json(snakemake.input.summary),
        [Fit.read(path) for path in snakemake.input.fits],
        {name: snakemake.input[name] for name in ("comparisons", "unmet")},
        snakemake.input.figures,
        snakemake.output.report,
    )
