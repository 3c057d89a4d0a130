from typing import TYPE_CHECKING

from valipop_core.config.settings import FidelitySettings
from valipop_core.pipeline.job import stage
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.files import write_json
from valipop_core.storage.inputs import assign_rates
from valipop_core.storage.parquet import StoredTable
from valipop_core.storage.population import read_people
from valipop_core.storage.tallies import read_tallies
from valipop_core.validation.fidelity.occupations import tally_occupations
from valipop_core.validation.fidelity.tally import Tallies
from valipop_core.validation.fidelity.verdict import judge

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    rates = assign_rates(given.parsed, params.start, params.end, params.months)
    settings = FidelitySettings(**params.settings)
    work = tally_occupations(read_people(given.people), StoredTable(given.occupations), rates, params.model, settings)
    fidelity = judge([Tallies(*read_tallies(given.tallies)), work], settings)
    write_json(fidelity.summary(), snakemake.output.summary)
    write_csv(fidelity.comparisons_table(), snakemake.output.comparisons)
