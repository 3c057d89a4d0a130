from typing import TYPE_CHECKING

import pyarrow as pa

from valipop_core.config.settings import FidelitySettings
from valipop_core.pipeline.job import stage
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.files import write_json
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.inputs import read_rates, read_structure_if_any
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_population
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given = snakemake.input
    fidelity = check_fidelity(
        History(read_population(given.people, given.partnerships, given.residences), read_parishes(given.parishes)),
        read_rates(given.parsed, given.periods),
        FidelitySettings(**snakemake.params.settings),
        read_structure_if_any(given.structure),
    )
    write_json(fidelity.summary(), snakemake.output.summary)
    write_csv(fidelity.comparisons_table(), snakemake.output.comparisons)
    write_table(pa.Table.from_pandas(fidelity.tallies, preserve_index=False), snakemake.output.tallies)
