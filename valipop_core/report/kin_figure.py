"""The numbers of living kin by age."""

import numpy as np
from matplotlib.figure import Figure

from valipop_core.config.settings import FidelitySettings
from valipop_core.population.columns import People
from valipop_core.population.kin import living_kin
from valipop_core.report.style import SERIES, new_figure

_SHOWN = ("parents", "grandparents", "children", "grandchildren", "siblings", "cousins")
_BAND, _FEWEST = 5, 10


def kin_by_age(people: People, settings: FidelitySettings) -> Figure:
    """At tE, when the family trees are deepest. A band of under ten people is left out."""
    kin = living_kin(people, settings.tE, (settings.tS, settings.tE))
    bands = kin.groupby(np.asarray(kin["age"]) // _BAND * _BAND + _BAND / 2)
    means = bands[list(_SHOWN)].mean()[bands.size() >= _FEWEST]
    figure, axes = new_figure(f"Living kin on {settings.tE}")
    for name, colour in zip(_SHOWN, SERIES, strict=False):
        axes.plot(means.index, means[name], color=colour, linewidth=1.2, label=name.capitalize())
    axes.set(xlabel="Age", ylabel="Mean number in the country", xlim=(0, 100), ylim=(0, None))
    figure.subplots_adjust(bottom=0.25)
    figure.legend(loc="lower center", ncols=3, handlelength=1)
    return figure
