from typing import TYPE_CHECKING

from valipop_core.config.settings import FidelitySettings
from valipop_core.pipeline.job import stage
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.inputs import read_rates, read_structure_if_any
from valipop_core.storage.population import read_population
from valipop_core.storage.tallies import write_tallies
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import tally_events

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given = snakemake.input
    tallies = tally_events(
        History(read_population(given.people, given.partnerships, given.residences), read_parishes(given.parishes)),
        read_rates(given.parsed, given.periods),
        FidelitySettings(**snakemake.params.settings),
        read_structure_if_any(given.structure),
    )
    write_tallies(*tallies, snakemake.output.tallies)
