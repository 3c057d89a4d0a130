"""The plots of the comparison page."""

import base64
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from valipop_core.config.sweep import shown
from valipop_core.report.style import BLUE, GREY, ORANGE, STYLE, new_figure
from valipop_core.sweeps.factors import FACTORS, FactorSearch, grouped, mean_of, varies
from valipop_core.sweeps.outcomes import Outcome

Plots = dict[str, str]
"""Each plot's description, and its SVG in base 64."""

_MEASURES = {"worst_error": "Worst error", "valipop_score": "ValiPop score", "cpu_seconds": "CPU seconds"}
_MOST_LABELS = 10


def plots_by_key(outcomes: list[Outcome]) -> Plots:
    varied = [key for key in outcomes[0].values if varies(outcomes, key)]
    # Seeds are the replicates of the other keys, unless there are no others.
    keys = [key for key in varied if key != "seed"] or varied
    return _rendered(
        (f"{title} by {key}", _dots(outcomes, key, measure))
        for key in keys
        for measure, title in _MEASURES.items()
        if any(getattr(outcome, measure) is not None for outcome in outcomes)
    )


def plots_of_search(search: FactorSearch) -> Plots:
    titles = {"mean_score": "Mean ValiPop score", "mean_worst_error": "Mean worst error"}
    return _rendered(
        (f"{title} by both factors", _grid(search, measure, title))
        for measure, title in titles.items()
        if len(search.candidates[0].factors) == 2 and any(getattr(c, measure) is not None for c in search.candidates)
    )


def _rendered(figures: Iterator[tuple[str, Figure]]) -> Plots:
    plots = {}
    with mpl.rc_context(STYLE):
        for description, figure in figures:
            svg = io.BytesIO()
            figure.savefig(svg, format="svg", metadata={"Date": None})
            plots[description] = base64.b64encode(svg.getvalue()).decode()
    return plots


def _dots(outcomes: list[Outcome], key: str, measure: str) -> Figure:
    figure, axes = new_figure(_MEASURES[measure])
    groups = list(grouped(outcomes, [key]))
    for place, (_, group) in enumerate(groups):
        heights = np.array([getattr(outcome, measure) for outcome in group], float)
        places = place + np.linspace(-0.25, 0.25, len(group) + 2)[1:-1]
        failed = np.array([outcome.verdict == "fail" for outcome in group])
        axes.plot(places[~failed], heights[~failed], "o", color=BLUE, markersize=3, clip_on=False)
        axes.plot(places[failed], heights[failed], "x", color=ORANGE, markersize=4, clip_on=False)
        if (mean := mean_of(getattr(outcome, measure) for outcome in group)) is not None:
            axes.hlines(mean, place - 0.3, place + 0.3, GREY, linewidth=1)
    labels = [_short(shown(values[key])) for values, _ in groups]
    step = -(-len(labels) // _MOST_LABELS)
    axes.set_xticks(range(0, len(labels), step), labels[::step])
    if sum(map(len, labels[::step])) > 36:
        figure.subplots_adjust(bottom=0.36)
        axes.tick_params("x", labelrotation=60)
    axes.set(xlabel=key, xlim=(-0.5, len(labels) - 0.5), ylim=(0, max(1.05 * axes.get_ylim()[1], 0.001)))
    if measure == "worst_error":
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _short(label: str) -> str:
    return label if len(label) <= 14 else f"…{Path(label).name[-13:]}"


def _grid(search: FactorSearch, measure: str, title: str) -> Figure:
    figure, axes = new_figure(title)
    across, up = (sorted({candidate.factors[key] for candidate in search.candidates}) for key in FACTORS)
    means = np.full((len(up), len(across)), np.nan)
    best = search.best
    for candidate in search.candidates:
        column, row = across.index(candidate.factors[FACTORS[0]]), up.index(candidate.factors[FACTORS[1]])
        if (mean := getattr(candidate, measure)) is not None:
            means[row, column] = mean
            text = f"{mean:.1%}" if measure == "mean_worst_error" else f"{mean:.3g}"
            style: dict[str, Any] = {"weight": "bold", "bbox": {"fill": False}} if candidate in best else {}
            axes.text(column, row, text, ha="center", va="center", size=min(8, 40 / len(across)), **style)
    # The darkest shades are left out, so that black figures stay legible.
    axes.imshow(means, cmap="Oranges", vmin=0, vmax=1.6 * np.nanmax(means) or 1, origin="lower", aspect="auto")
    axes.set_xticks(range(len(across)), map(shown, across))
    axes.set_yticks(range(len(up)), map(shown, up))
    axes.set(xlabel=FACTORS[0], ylabel=FACTORS[1])
    return figure
