from datetime import date
from typing import TYPE_CHECKING

from valipop_core.identities.local_surnames import Homelands
from valipop_core.identities.names import draw_names
from valipop_core.inputs.customs import customs_with
from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.inputs import assign_rates
from valipop_core.storage.parquet import write_table
from valipop_core.storage.population import read_population, read_residences
from valipop_core.storage.seed import read_seed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    given, params = snakemake.input, snakemake.params
    rates = assign_rates(given.parsed, params.start, params.end, params.months, snakemake.output.periods)
    residences, t0 = read_residences(given.residences), day_number(date.fromisoformat(params.t0))
    places = Homelands(residences, read_parishes(given.parishes), t0) if residences else None
    population, customs = read_population(given.people, given.partnerships), customs_with(params.customs)
    seed = read_seed(given.seed)
    names = draw_names(population.people, rates, seed, params.inheritance, places, customs, population.partnerships)
    write_table(names, snakemake.output.labels)
