"""The figures of a run, as SVG for the report and as PDF for a paper."""

from collections.abc import Iterable, Iterator
from io import BytesIO

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from valipop_core.config.settings import FidelitySettings
from valipop_core.geography.parishes import Parishes
from valipop_core.population.columns import People
from valipop_core.population.residences import Residences
from valipop_core.report import fidelity_figures, population_figures
from valipop_core.report.fonts import font_families
from valipop_core.report.kin_figure import kin_by_age
from valipop_core.report.parish_map import parish_map
from valipop_core.report.style import STYLE, fix_layout
from valipop_core.report.vital_figures import vital_figures


def draw_figures(
    people: People, residences: Residences | None, parishes: Parishes, tallies: pd.DataFrame, settings: FidelitySettings
) -> Iterator[tuple[str, bytes]]:
    """The name and the content of each figure's two files."""
    return figure_files(_figures(people, residences, parishes, tallies, settings))


def figure_files(figures: Iterable[tuple[str, Figure]]) -> Iterator[tuple[str, bytes]]:
    """Figures take the report's style if they are made as they are asked for."""
    with mpl.rc_context(STYLE | {"font.family": font_families()}):
        for name, figure in figures:
            fix_layout(figure.axes[0])
            # Without dates, the same run gives the same bytes.
            for suffix, date in (("svg", "Date"), ("pdf", "CreationDate")):
                figure.savefig(content := BytesIO(), format=suffix, metadata={date: None})
                yield f"{name}.{suffix}", content.getvalue()


def _figures(
    people: People, residences: Residences | None, parishes: Parishes, tallies: pd.DataFrame, settings: FidelitySettings
) -> Iterator[tuple[str, Figure]]:
    yield from vital_figures(people, tallies, settings)
    yield "size", population_figures.size_over_time(people, settings)
    yield from population_figures.pyramids(people, settings)
    yield "kin", kin_by_age(people, settings)
    yield from fidelity_figures.rates(fidelity_figures.PLOTS, tallies, settings.separation_model)
    yield from fidelity_figures.seasons(tallies)
    yield from fidelity_figures.founders(tallies)
    yield from fidelity_figures.heat_maps(tallies)
    if residences:
        yield "map", parish_map(people, residences, parishes, settings)
    yield from fidelity_figures.rates(fidelity_figures.MOVES, tallies, settings.separation_model)
