"""report.html: one file that needs no network and no scripts."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from valipop_core.report import wording
from valipop_core.validation.score import SCORED_TABLES, Fit, thirds_earned


def report_page(
    summary: Mapping[str, Any],
    fits: list[Fit],
    tables: Mapping[str, list[dict[str, str]]],
    figures: Mapping[str, bytes],
) -> str:
    """`tables` has the rows that the page lists, under the template's names. `figures` has SVG, by its file's stem."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["count"] = lambda number: f"{float(number):,.0f}"
    return environment.get_template("report.html").render(
        **summary,
        **tables,
        figures={stem.split("-", 1)[1]: base64.b64encode(svg).decode() for stem, svg in sorted(figures.items())},
        fits=fits,
        scored_tables=SCORED_TABLES,
        thirds_earned=thirds_earned,
        wording=wording,
    )
