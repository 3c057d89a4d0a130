"""report.html: one file that needs no network and no scripts."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from valipop_core.report import score_words, wording
from valipop_core.report.figure_names import order_in_report
from valipop_core.validation.realism.marks import Figures
from valipop_core.validation.score import SCORED_TABLES, Fit, thirds_earned


def report_page(
    summary: Mapping[str, Any],
    fits: list[Fit],
    tables: Mapping[str, list[dict[str, str]]],
    figures: Mapping[str, bytes],
    beside_real: Mapping[str, Figures],
    mobility: pd.DataFrame | None = None,
) -> str:
    """`tables` has the rows that the page lists, under the template's names. `figures` has SVG, by name.

    `beside_real` has the marks of lives and, where the run has them, of households, of work, of places and of noise.
    `mobility` counts men by their father's class and their own.
    """
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["count"] = lambda number: f"{float(number):,.0f}"
    return environment.get_template("report.html").render(
        **summary,
        **tables,
        figures={name: base64.b64encode(figures[name]).decode() for name in sorted(figures, key=order_in_report)},
        fits=fits,
        beside_real=beside_real,
        mobility={} if mobility is None else mobility.to_dict("index"),
        score_words=score_words,
        score_years=_score_years(fits, summary["settings"]),
        scored_tables=SCORED_TABLES,
        thirds_earned=thirds_earned,
        wording=wording,
    )


def _score_years(fits: list[Fit], settings: Mapping[str, Any]) -> tuple[int, int] | None:
    """The years that the models read, as far as the run has them. Its tables end two years before tE."""
    first, last = int(settings["t0"][:4]) - settings["ct_tree_stepback"], int(settings["tE"][:4]) - 2
    years = next((fit.years for fit in fits if fit.years), None)
    return (max(years[0], first), min(years[1], last)) if years and years[0] <= last and years[1] >= first else None
