"""report.html: one file that needs no network and no scripts."""

import base64
import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from valipop_core.foundation.files import PathLike, whole_file
from valipop_core.report import wording
from valipop_core.validation.score import SCORED_TABLES, Fit, thirds_earned


def write_report(
    summary: Mapping[str, Any], fits: list[Fit], tables: Mapping[str, PathLike], figures: PathLike, path: PathLike
) -> None:
    """`tables` gives the CSV files that the page shows, under the template's names for them."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["count"] = lambda number: f"{float(number):,.0f}"
    page = environment.get_template("report.html").render(
        **summary,
        **{name: _rows(table) for name, table in tables.items()},
        figures={
            svg.stem.split("-", 1)[1]: base64.b64encode(svg.read_bytes()).decode()
            for svg in sorted(Path(figures).glob("*.svg"))
        },
        fits=fits,
        scored_tables=SCORED_TABLES,
        thirds_earned=thirds_earned,
        wording=wording,
    )
    with whole_file(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def _rows(path: PathLike) -> list[dict[str, str]]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
