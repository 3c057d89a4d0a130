from typing import TYPE_CHECKING

from valipop_core.config.settings import IntegritySettings
from valipop_core.pipeline.job import stage
from valipop_core.population.integrity import Limits, check_integrity
from valipop_core.storage.files import write_json
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.population import read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given = snakemake.input
    population = read_population(given.people, given.partnerships, given.residences)
    limits = Limits.of(IntegritySettings(**snakemake.params.settings), read_parishes(given.parishes).size)
    write_json(check_integrity(population, limits), snakemake.output.integrity)
