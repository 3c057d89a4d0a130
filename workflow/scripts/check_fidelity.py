from typing import TYPE_CHECKING

from valipop_core.config.settings import FidelitySettings
from valipop_core.foundation.stage import stage
from valipop_core.inputs.periods import read_rates
from valipop_core.inputs.structure import read_structure
from valipop_core.population.store import read_population
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    check_fidelity(
        History(read_population(snakemake.input.people, snakemake.input.partnerships)),
        read_rates(snakemake.input.parsed, snakemake.input.periods),
        FidelitySettings(**snakemake.params.settings),
        read_structure(snakemake.input.structure[0]) if snakemake.input.structure else None,
    ).write(**snakemake.output)
