"""Observed rates against the inputs, and errors by age and decade."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, NullFormatter

from valipop_core.inputs import properties as props
from valipop_core.inputs.properties import Property
from valipop_core.report.style import GREY, SERIES, new_figure, plain_number
from valipop_core.validation.fidelity.chance import Chance
from valipop_core.validation.fidelity.comparisons import pool

_BAND_LEVEL = 0.05
_FEWEST_IN_HEAT_MAP, _HEAT_LIMIT = 25, 25


@dataclass(frozen=True)
class Plot:
    """The words and axes of one property's figure."""

    name: str
    title: str
    unit: str
    across: str
    """Either "Decade", or whose age it is."""
    log: bool = False
    columns: str = ""


PLOTS = {
    props.FEMALE_LIFETABLE: Plot("female-deaths", "Female deaths", "Chance of dying in a year", "Age", log=True),
    props.MALE_LIFETABLE: Plot("male-deaths", "Male deaths", "Chance of dying in a year", "Age", log=True),
    props.ORDERED_BIRTH: Plot(
        "births", "Births", "Children a woman a year", "Mother's age", columns="Earlier\nchildren"
    ),
    props.MULTIPLE_BIRTH: Plot(
        "multiple-births", "Multiple births", "Share of maternities", "Mother's age", True, "Size"
    ),
    props.RATIO_BIRTH: Plot("boys", "Sex ratio", "Boys' share of births", "Decade"),
    props.ADULTEROUS_BIRTH: Plot("adultery", "Adulterous births", "Share of births", "Decade"),
    props.PARTNERING: Plot("partnering", "Partnering", "Share of new partnerships", "Woman's age", columns="Man's age"),
    props.MARRIAGE: Plot("marriage", "Births within marriage", "Share of births", "Mother's age"),
    props.CHILDLESS_MARRIAGE: Plot("childless", "Childless marriages", "Weddings a woman a year", "Bride's age"),
    props.SEPARATION: Plot("separation", "Separations", "For each {}", "Decade", columns="Children"),
    props.MIGRATION: Plot("migration", "Emigration", "Emigrants a resident a year", "Decade"),
}
_FOUNDERS = Plot("founders", "Founders", "Share of all founders", "First age of the band", columns="Sex")
HEAT_MAPS = (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE, props.ORDERED_BIRTH)


def rates(tallies: pd.DataFrame, separation_model: str) -> Iterator[tuple[str, Figure]]:
    """For each property, a figure of the observed rates beside the input's."""
    for prop, plot in PLOTS.items():
        due = tallies[(tallies["property"] == prop.folder) & (tallies["expected"] > 0)]
        if due.empty:
            continue
        figure, axes = new_figure(plot.title, right=0.78 if plot.columns else 0.96)
        pooled = pool(due.assign(x=_positions(due, prop, plot)), ["column", "x"]).sort_values("x")
        columns = sorted(pooled["column"].unique(), key=lambda label: int(label.rstrip("+").split("-")[0] or 0))
        for column, colour in zip(columns, cycle(SERIES)):
            _draw_series(axes, pooled[pooled["column"] == column], colour, column)
        unit = plot.unit.format("birth" if separation_model == "per_birth" else "couple, a year")
        axes.set(xlabel=plot.across, ylabel=unit)
        _finish(figure, axes, plot)
        yield f"rate-{plot.name}", figure


def founders(tallies: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    """The founders of a structure against it, with its bins pooled by the five years in which they start."""
    cells = tallies[(tallies["property"] == props.STRUCTURE.folder) & (tallies["expected"] > 0)]
    if cells.empty:
        return
    figure, axes = new_figure(_FOUNDERS.title, right=0.78)
    pooled = pool(cells.assign(x=cells["age"] // 5 * 5, column=cells["column"].str[0]), ["column", "x"]).sort_values(
        "x"
    )
    count = cells["exposure"].iloc[0]
    for (sex, rows), colour in zip(pooled.assign(exposure=count, trials=count).groupby("column"), SERIES, strict=False):
        _draw_series(axes, rows, colour, str(sex))
    axes.set(xlabel=_FOUNDERS.across, ylabel=_FOUNDERS.unit)
    _finish(figure, axes, _FOUNDERS)
    yield f"rate-{_FOUNDERS.name}", figure


def _positions(due: pd.DataFrame, prop: Property, plot: Plot) -> "pd.Series[float]":
    """A rate holds for a whole row, so a row is never split, except where it holds at each single age."""
    if plot.across == "Decade":
        return due["decade"].astype(float)
    if prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE):
        return (np.minimum(due["age"], 100) // 5 * 5 + 2.5).where(due["age"] > 0, 0.5)
    youngest = due.groupby(["file", "row"])["age"].transform("min")
    return youngest // 5 * 5 + 2.5


def _draw_series(axes: Axes, pooled: pd.DataFrame, colour: str, label: str) -> None:
    low, high = Chance.of(pooled).interval(_BAND_LEVEL)
    x, exposure = pooled["x"], pooled["exposure"]
    axes.fill_between(x, low / exposure, high / exposure, color=colour, alpha=0.2, linewidth=0)
    axes.plot(x, pooled["expected"] / exposure, color=colour, linewidth=1, label=label)
    axes.plot(x, pooled["observed"] / exposure, "o", color=colour, markersize=2.5)


def _finish(figure: Figure, axes: Axes, plot: Plot) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    if plot.log:
        axes.set_yscale("log", nonpositive="clip")
        lowest = min(np.min(line.get_ydata()) for line in axes.lines[::2])
        axes.set_ylim(lowest / 2, 1.5)
        axes.yaxis.set_major_formatter(plain_number)
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.minorticks_off()
    else:
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if plot.columns:
        axes.legend(title=plot.columns, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1, title_fontsize=7)
    key = [
        Line2D([], [], color=GREY, marker="o", markersize=2.5, linestyle=""),
        Line2D([], [], color=GREY, linewidth=1),
    ]
    figure.subplots_adjust(bottom=0.21)
    figure.legend(
        [*key, Patch(color=GREY, alpha=0.2, linewidth=0)],
        ["Observed", "Input", "95% by chance"],
        loc="lower center",
        ncols=3,
        handlelength=1.2,
    )


def heat_maps(tallies: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    """For deaths and births, a figure of the error by age and decade."""
    for prop in HEAT_MAPS:
        own = tallies[tallies["property"] == prop.folder]
        if own.empty:
            continue
        width = 5 if prop is props.ORDERED_BIRTH else 10
        ages = own["row_low"] if prop is props.ORDERED_BIRTH else np.minimum(own["age"], 90)
        pooled = pool(own.assign(band=ages // width * width), ["band", "decade"])
        error = 100 * (pooled["observed"] / pooled["expected"] - 1).where(pooled["expected"] >= _FEWEST_IN_HEAT_MAP)
        bands = np.arange(pooled["band"].min(), pooled["band"].max() + 2 * width, width)
        decades = np.arange(pooled["decade"].min(), pooled["decade"].max() + 20, 10)
        grid = pooled.assign(error=error).pivot(index="band", columns="decade", values="error")
        figure, axes = new_figure(PLOTS[prop].title, right=0.92)
        mesh = axes.pcolormesh(
            *(decades, bands, grid.reindex(index=bands[:-1], columns=decades[:-1])),
            cmap=colormaps["RdBu_r"].with_extremes(bad="#bbbbbb"),
            vmin=-_HEAT_LIMIT,
            vmax=_HEAT_LIMIT,
        )
        axes.set(xlabel="Year", ylabel=PLOTS[prop].across)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]))
        figure.colorbar(mesh, label="Observed above expected, %", extend="both")
        yield f"errors-{PLOTS[prop].name}", figure
