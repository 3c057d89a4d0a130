from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.job import stage
from valipop_core.report.households import CENSUS_COLUMNS, measures_of_households
from valipop_core.report.lives import measures_of_lives
from valipop_core.report.page import report_page
from valipop_core.storage.csv_reader import read_csv_columns
from valipop_core.storage.files import read_csv_rows, read_json, write_text
from valipop_core.storage.population import read_population
from valipop_core.validation.score import Fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    summary = read_json(snakemake.input.summary)
    start, end = (day_number(date.fromisoformat(summary["settings"][key])) for key in ("t0", "tE"))
    population = read_population(snakemake.input.people, snakemake.input.partnerships)
    beside_real = {"lives": measures_of_lives(population, start, end)}
    if snakemake.input.censuses:
        beside_real["households"] = measures_of_households(
            read_csv_columns(min(snakemake.input.censuses), CENSUS_COLUMNS)
        )
    page = report_page(
        summary,
        [Fit(**read_json(path)) for path in snakemake.input.fits],
        {name: read_csv_rows(snakemake.input[name]) for name in ("comparisons", "unmet")},
        {path.stem: path.read_bytes() for path in Path(snakemake.input.figures).glob("*.svg")},
        beside_real,
    )
    write_text(page, snakemake.output.report)
