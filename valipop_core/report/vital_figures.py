"""Life expectancy, total fertility, infant mortality and crude rates over time, against the inputs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from valipop_core.config.settings import FidelitySettings
from valipop_core.inputs.properties import LIFETABLES, ORDERED_BIRTH
from valipop_core.numerics.dates import day_number, new_year
from valipop_core.population.columns import People
from valipop_core.report import vital_rates
from valipop_core.report.style import SERIES, add_key, draw_input, new_figure, whole_numbers


def vital_figures(people: People, tallies: pd.DataFrame, settings: FidelitySettings) -> Iterator[tuple[str, Figure]]:
    """Each decade's dot stands in the middle of its years within the run."""
    decades = np.unique(vital_rates.tallies_of(tallies, *LIFETABLES)["decade"])
    edges = np.array([*(max(new_year(decade), day_number(settings.t0)) for decade in decades), day_number(settings.tE)])
    years = np.append(np.maximum(decades, settings.t0.year), settings.tE.year)
    middles = pd.Series((years[:-1] + years[1:]) / 2, decades)
    lived = pd.Series(vital_rates.years_lived_between(people, edges), decades)
    lives = {sex: vital_rates.life_expectancy(tallies, sex == "Male") for sex in ("Male", "Female")}
    births, deaths = (vital_rates.crude_rate(tallies, lived, *events) for events in ([ORDERED_BIRTH], LIFETABLES))
    infants = vital_rates.infant_mortality(tallies)
    for name, title, unit, series in (
        ("life-expectancy", "Life expectancy at birth", "Years", lives),
        ("total-fertility", "Total fertility", "Children a woman", {"": vital_rates.total_fertility(tallies)}),
        ("infant-mortality", "Infant mortality", "Deaths per 1,000 births", {"": infants}),
        ("crude-rates", "Crude birth and death rates", "Per 1,000 people a year", {"Births": births, "Deaths": deaths}),
    ):
        if any(len(rows) for rows in series.values()):
            yield f"vital-{name}", _over_time(title, unit, series, middles, settings)


def _over_time(
    title: str, unit: str, series: dict[str, pd.DataFrame], middles: "pd.Series[float]", settings: FidelitySettings
) -> Figure:
    figure, axes = new_figure(title)
    for (label, rows), colour in zip(series.items(), SERIES, strict=False):
        years = middles.reindex(rows.index)
        draw_input(axes, years, rows["expected"], colour, label)
        axes.plot(years, rows["observed"], "o", color=colour, markersize=3)
    highest = max(rows.to_numpy().max(initial=0) for rows in series.values())
    last = max(settings.tE.year, settings.t0.year + 1)
    axes.set(xlabel="Year", ylabel=unit, xlim=(settings.t0.year, last), ylim=(0, 1.1 * highest or 1))
    axes.xaxis.set_major_locator(whole_numbers())
    if len(series) > 1:
        axes.legend(loc="lower left", ncols=2, handlelength=1)
    add_key(figure, with_band=False)
    return figure
