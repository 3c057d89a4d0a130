from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.numerics.dates import day_number
from valipop_core.pipeline.beside_real import beside_real
from valipop_core.pipeline.hard_to_link import hard_to_link
from valipop_core.pipeline.job import stage
from valipop_core.report.page import report_page
from valipop_core.storage.files import read_csv_rows, read_json, write_text
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.parquet import StoredTable
from valipop_core.storage.population import read_population
from valipop_core.validation.realism.lives import Lives
from valipop_core.validation.realism.work import WorkingLives
from valipop_core.validation.score import Fit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with stage(snakemake.log[0]):
    summary = read_json(snakemake.input.summary)
    start, end = (day_number(date.fromisoformat(summary["settings"][key])) for key in ("t0", "tE"))
    population = read_population(snakemake.input.people, snakemake.input.partnerships, snakemake.input.residences)
    lives, parishes = Lives(population, start, end), read_parishes(snakemake.input.parishes)
    run, with_noise = Path(snakemake.output.report).parent, summary["settings"]["record_noise"] != "none"
    linking = {"linking": hard_to_link(run / "links")} if summary["settings"]["output_links"] else {}
    work = WorkingLives(lives, StoredTable(snakemake.input.occupations), StoredTable(snakemake.input.classes))
    page = report_page(
        summary,
        [Fit(**read_json(path)) for path in snakemake.input.fits],
        {name: read_csv_rows(snakemake.input[name]) for name in ("comparisons", "unmet")},
        {path.stem: path.read_bytes() for path in Path(snakemake.input.figures).glob("[!0-9]*.svg")},
        beside_real(run, lives, parishes, snakemake.input.records, with_noise, work) | linking,
        work.mobility,
    )
    write_text(page, snakemake.output.report)
