"""Observed rates against the inputs, and errors by age and decade."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from valipop_core.inputs import properties as props
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.properties import Property
from valipop_core.report.style import SERIES, add_key, draw_input, new_figure, plain_number, whole_numbers
from valipop_core.report.vital_rates import tallies_of
from valipop_core.validation.fidelity.chance import Chance
from valipop_core.validation.fidelity.comparisons import pool

_BAND_LEVEL = 0.05
_MAN_IS = ["Lower", "Hers", "Next", "Higher"]
_FEWEST_IN_HEAT_MAP, _HEAT_LIMIT = 25, 25


@dataclass(frozen=True)
class Plot:
    """The words and axes of one property's figure."""

    name: str
    title: str
    unit: str
    across: str
    """Either "Year", for a dot a decade, or what the rows count, such as whose age."""
    log: bool = False
    columns: str = ""
    """The title of the legend, for a table with several columns."""
    legend: Literal["lower right", "upper right"] = "lower right"


PLOTS = {
    props.FEMALE_LIFETABLE: Plot("female-deaths", "Female deaths", "Chance of dying in a year", "Age", log=True),
    props.MALE_LIFETABLE: Plot("male-deaths", "Male deaths", "Chance of dying in a year", "Age", log=True),
    props.ORDERED_BIRTH: Plot(
        "births", "Births", "Children a woman a year", "Mother's age", columns="Earlier\nchildren"
    ),
    props.MULTIPLE_BIRTH: Plot(
        "multiple-births", "Multiple births", "Share of maternities", "Mother's age", True, "Size"
    ),
    props.RATIO_BIRTH: Plot("boys", "Sex ratio", "Boys' share of births", "Year"),
    props.ADULTEROUS_BIRTH: Plot("adultery", "Adulterous births", "Share of births", "Year"),
    props.PARTNERING: Plot(
        "partnering", "Partnering", "Share of new partnerships", "Woman's age", columns="The man's\nage band"
    ),
    props.MARRIAGE: Plot("marriage", "Births within marriage", "Share of births", "Mother's age"),
    props.CHILDLESS_MARRIAGE: Plot(
        "childless", "Childless marriages", "Weddings a woman a year", "Bride's age", legend="upper right"
    ),
    props.SEPARATION: Plot("separation", "Separations", "For each {}", "Year", columns="Children"),
    props.MIGRATION: Plot("migration", "Emigration", "Emigrants a resident a year", "Year"),
    props.FEMALE_EMIGRATION: Plot("female-emigration", "Female emigration", "Emigrants a resident a year", "Year"),
    props.MALE_EMIGRATION: Plot("male-emigration", "Male emigration", "Emigrants a resident a year", "Year"),
    props.FEMALE_IMMIGRATION: Plot("female-immigration", "Female immigration", "Immigrants a resident a year", "Year"),
    props.MALE_IMMIGRATION: Plot("male-immigration", "Male immigration", "Immigrants a resident a year", "Year"),
}
MOVES = {
    props.MOVE_RATE: Plot("moves", "Moves to another parish", "Moves a person a year", "Age", legend="upper right"),
    props.MOVE_DISTANCE: Plot(
        "move-distance", "Distance of moves", "Share of moves", "First kilometre of the band", legend="upper right"
    ),
}
_SEASONS = Plot("seasons", "Seasons", "Events a day, against the average", "Month", columns="Events")
_SEASONS_OF = {props.BIRTH_SEASON: "Births", props.DEATH_SEASON: "Deaths", props.WEDDING_SEASON: "Weddings"}
_FOUNDERS = Plot("founders", "Founders", "Share of all founders", "First age of the band", columns="Sex")
HEAT_MAPS = (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE, props.ORDERED_BIRTH)


def rates(plots: dict[Property, Plot], tallies: pd.DataFrame, separation_model: str) -> Iterator[tuple[str, Figure]]:
    """For each property, a figure of the observed rates beside the input's, or one for each period."""
    for prop, plot in plots.items():
        due = tallies[(tallies["property"] == prop.folder) & (tallies["expected"] > 0)]
        if due.empty:
            continue
        due = due.assign(x=_positions(due, prop, plot))
        periods = {"": due} if plot.across == "Year" else _early_and_late(due)
        unit = plot.unit.format("birth" if separation_model == "per_birth" else "couple, a year")
        if prop in FLOWS:
            yield f"rate-{plot.name}", _figure(plot, {"": _out_of_residents(pool(due, ["column", "x"]), tallies, prop)})
            continue
        if not plot.columns:
            series = {years: pool(rows, ["column", "x"]) for years, rows in periods.items()}
            yield f"rate-{plot.name}", _figure(replace(plot, unit=unit), series)
            continue
        for (years, rows), when in zip(periods.items(), ("", "-late"), strict=False):
            series = _partners(rows) if prop is props.PARTNERING else _by_column(rows, prop)
            if series:
                title = f"{plot.title}, {years}" if years else plot.title
                yield f"rate-{plot.name}{when}", _figure(replace(plot, title=title, unit=unit), series)


def _early_and_late(due: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The first and the last third of the decades, if the input changes. A mean of both would be like neither."""
    decades = np.unique(due["decade"])
    if due["file"].nunique() == 1 or len(decades) == 1:
        return {"": due}
    third = max(len(decades) // 3, 1)
    return {
        "-".join(f"{decade}s" for decade in dict.fromkeys((part[0], part[-1]))): due[due["decade"].isin(part)]
        for part in (decades[:third], decades[-third:])
    }


def _out_of_residents(migrants: pd.DataFrame, tallies: pd.DataFrame, prop: Property) -> pd.DataFrame:
    """A crude rate: emigrants are out of their own sex, and immigrants out of everyone."""
    own_sex = {props.FEMALE_EMIGRATION: [props.FEMALE_LIFETABLE], props.MALE_EMIGRATION: [props.MALE_LIFETABLE]}
    lived = tallies_of(tallies, *own_sex.get(prop, props.LIFETABLES))
    return migrants.assign(exposure=migrants["x"].map(lived.groupby(lived["decade"] + 5.0)["exposure"].sum()))


def _lowest(label: str) -> int:
    return int(label.rstrip("+").split("-")[0] or 0)


def _by_column(due: pd.DataFrame, prop: Property) -> dict[str, pd.DataFrame]:
    pooled = pool(due, ["column", "x"])
    # Single births are all the rest, and would only flatten the scale.
    columns = set(pooled["column"]) - ({"1"} if prop is props.MULTIPLE_BIRTH else set())
    return {column: pooled[pooled["column"] == column] for column in sorted(columns, key=_lowest)}


def _partners(due: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A line for each band of men would be a tangle, so the bands are pooled by how they lie to the woman's."""
    older_by = due["column"].map(_lowest) - (due["x"] - 2.5)
    sides = np.select([older_by <= -5, older_by < 5, older_by < 10], _MAN_IS[:-1], _MAN_IS[-1])
    pooled = pool(due.assign(column=sides), ["column", "x"])
    partnerships = pooled.groupby("x")["expected"].transform("sum")
    pooled = pooled.assign(exposure=partnerships, trials=partnerships)
    return {side: pooled[pooled["column"] == side] for side in _MAN_IS if side in sides}


def _figure(plot: Plot, series: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = new_figure(plot.title, right=0.76 if plot.columns else 0.96)
    for (label, pooled), colour in zip(series.items(), cycle(SERIES)):
        _draw_series(axes, pooled.sort_values("x"), colour, label, plot.log)
    axes.set(xlabel=plot.across, ylabel=plot.unit)
    axes.xaxis.set_major_locator(whole_numbers())
    if plot.log:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(plain_number)
        axes.minorticks_off()
        low, high = axes.get_ylim()
        axes.set_ylim(10 ** np.floor(np.log10(low)), min(10 ** np.ceil(np.log10(high)), 1.2))
    else:
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if plot.columns:
        axes.legend(title=plot.columns, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1, title_fontsize=7)
    elif len(series) > 1:
        axes.legend(loc=plot.legend, handlelength=1)
    add_key(figure)
    return figure


def seasons(tallies: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    due = tallies[tallies["expected"] > 0]
    pooled = {label: pool(tallies_of(due, prop), ["column", "row_low"]) for prop, label in _SEASONS_OF.items()}
    if series := {label: rows.assign(x=rows["row_low"]) for label, rows in pooled.items() if len(rows)}:
        yield f"rate-{_SEASONS.name}", _figure(_SEASONS, series)


def founders(tallies: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    """The founders of a structure against it, with its bins pooled by the five years in which they start."""
    cells = tallies[(tallies["property"] == props.STRUCTURE.folder) & (tallies["expected"] > 0)]
    if not cells.empty:
        count = cells["exposure"].iloc[0]
        pooled = pool(cells.assign(x=cells["age"] // 5 * 5, column=cells["column"].str[0]), ["column", "x"])
        by_sex = {str(sex): rows for sex, rows in pooled.assign(exposure=count, trials=count).groupby("column")}
        yield f"rate-{_FOUNDERS.name}", _figure(_FOUNDERS, by_sex)


def _positions(due: pd.DataFrame, prop: Property, plot: Plot) -> "pd.Series[float]":
    """A rate holds for a whole row, so a row is never split, except where it holds at each single age."""
    if plot.across == "Year":
        return due["decade"] + 5.0
    if prop is props.MOVE_DISTANCE:
        return due["row_low"].astype(float)
    if prop in props.LIFETABLES:
        return (np.minimum(due["age"], 100) // 5 * 5 + 2.5).where(due["age"] > 0, 0.5)
    youngest = due.groupby(["file", "row"])["age"].transform("min")
    return youngest // 5 * 5 + 2.5


def _draw_series(axes: Axes, pooled: pd.DataFrame, colour: str, label: str, log: bool) -> None:
    """Where chance could give no event, a dot says little and a band would fall to the axis, so there is neither."""
    low, high = Chance.of(pooled).interval(_BAND_LEVEL)
    x, observed, expected, exposure = (pooled[name].to_numpy() for name in ("x", "observed", "expected", "exposure"))
    enough, exposure = low > 0, np.where(exposure > 0, exposure, np.nan)
    low, high = np.where(enough, [low / exposure, high / exposure], np.nan)
    axes.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
    draw_input(axes, x, expected / exposure, colour, label)
    shown = enough & ((observed > 0) | (not log))
    axes.plot(x[shown], (observed / exposure)[shown], "o", color=colour, markersize=2.5)


def heat_maps(tallies: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    """For deaths and births, a figure of the error by age and decade."""
    for prop in HEAT_MAPS:
        own = tallies_of(tallies, prop)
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
