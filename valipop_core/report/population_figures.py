"""The population's size and its age structure."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from valipop_core.config.settings import FidelitySettings
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.dates import age_on, day_number, new_year, year_of
from valipop_core.population.batches import headcounts, present_on
from valipop_core.population.columns import People
from valipop_core.report.style import BLUE, GREY, ORANGE, new_figure, plain_number

_BAND, _OLDEST = 5, 100


def size_over_time(people: People, settings: FidelitySettings) -> Figure:
    first = settings.tS.year if people.founded_on == NEVER else year_of(people.founded_on - 1) + 1
    years = np.arange(first, settings.tE.year + 1)
    new_years = np.array([new_year(year) for year in years])
    alive = headcounts(people, new_years[0], new_years[-1])[new_years - new_years[0]]
    figure, axes = new_figure("Population size")
    if first < settings.t0.year:
        axes.axvspan(first, settings.t0.year, color=GREY, alpha=0.1, linewidth=0, label="Burn-in, before t0")
        axes.legend(loc="upper left")
    axes.plot(years, alive / 1000, color=BLUE)
    axes.set(
        xlabel="Year", ylabel="Thousands alive on 1 January", xlim=(first, max(years[-1], first + 1)), ylim=(0, None)
    )
    axes.yaxis.set_major_formatter(plain_number)
    return figure


def pyramids(people: People, settings: FidelitySettings) -> Iterator[tuple[str, Figure]]:
    """At t0 and tE, on one scale."""
    lows, shares = np.arange(0, _OLDEST + 1, _BAND), {}
    for name, day in (("t0", settings.t0), ("tE", settings.tE)):
        here = np.flatnonzero(present_on(people, day_number(day)))
        bands = np.minimum(age_on(people.birth_date[here], day_number(day)), _OLDEST) // _BAND
        counts = [np.bincount(bands[people.male[here] == male], minlength=len(lows)) for male in (True, False)]
        shares[name, day] = 100 * np.array(counts) / max(len(here), 1)
    widest = 1.05 * max(1, *(share.max() for share in shares.values()))
    for (name, day), (men, women) in shares.items():
        figure, axes = new_figure(f"Ages on {day} ({name})")
        axes.barh(lows, -men, _BAND * 0.9, align="edge", color=BLUE, label="Male")
        axes.barh(lows, women, _BAND * 0.9, align="edge", color=ORANGE, label="Female")
        axes.set(xlabel="Per cent of the population", ylabel="Age", xlim=(-widest, widest), ylim=(0, _OLDEST + _BAND))
        axes.xaxis.set_major_formatter(plain_number)
        axes.legend(loc="upper right")
        yield f"pyramid-{name}", figure
