from typing import TYPE_CHECKING

from valipop_core.config.settings import IntegritySettings
from valipop_core.pipeline.job import stage
from valipop_core.population.integrity import Limits, check_integrity
from valipop_core.storage.files import write_json
from valipop_core.storage.population import read_population

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    population = read_population(snakemake.input.people, snakemake.input.partnerships)
    limits = Limits.of(IntegritySettings(**snakemake.params.settings))
    write_json(check_integrity(population, limits), snakemake.output.integrity)
