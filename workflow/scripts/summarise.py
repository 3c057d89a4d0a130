from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.seed import read_seed
from valipop_core.config.settings import Settings
from valipop_core.foundation.files import read_json, write_json
from valipop_core.foundation.stage import stage
from valipop_core.population.store import read_population
from valipop_core.report.detailed_results import write_detailed_results
from valipop_core.report.outdated import remove_outdated
from valipop_core.report.run_summary import add_to_summaries, summary_row
from valipop_core.report.summary import summarise
from valipop_core.validation.score import Fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    settings, given = Settings(**snakemake.params.settings), snakemake.input
    population, fits = read_population(given.people, given.partnerships), [Fit.read(path) for path in given.fits]
    summary = summarise(settings, read_seed(given.seed), population.people, read_json(given.fidelity), fits)
    run = Path(snakemake.output.details).parent
    remove_outdated(run, given.people, given.annotations, [*given.exports, *given.fits])
    write_detailed_results(population, settings.t0, settings.tE, snakemake.output.details)
    add_to_summaries(settings, summary_row(run, settings, summary, population.people))
    write_json(summary, snakemake.output.summary)
