from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.config.settings import Settings
from valipop_core.pipeline.job import stage
from valipop_core.pipeline.results_summary import add_to_summaries, summary_row
from valipop_core.pipeline.written import remove_outdated
from valipop_core.report.detailed_results import detailed_results
from valipop_core.report.summary import summarise
from valipop_core.storage.files import read_json, write_json, write_text
from valipop_core.storage.population import read_population
from valipop_core.storage.seed import read_seed
from valipop_core.sweeps.gathering import place_in
from valipop_core.validation.score import Fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    settings, given = Settings(**snakemake.params.settings), snakemake.input
    population = read_population(given.people, given.partnerships)
    fits = [Fit(**read_json(path)) for path in given.fits]
    summary = summarise(settings, read_seed(given.seed), population, read_json(given.fidelity), fits)
    run = Path(snakemake.output.details).parent
    remove_outdated(run, [place_in(run, path) for path in given.results])
    write_text(detailed_results(population, settings.t0, settings.tE), snakemake.output.details)
    add_to_summaries(settings, summary_row(run, settings, summary, population.people))
    write_json(summary, snakemake.output.summary)
