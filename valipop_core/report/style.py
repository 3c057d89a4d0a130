"""One look for all figures. Each is a journal's single column wide, which also suits a phone."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, MaxNLocator

# The first seven are Okabe and Ito's, which stay distinct with colour blindness.
BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#555555"
SERIES = (BLUE, ORANGE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999", "#7B3294", "#8C510A")

STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "pdf.fonttype": 42,
    "savefig.dpi": 300,
    "svg.hashsalt": "valipop",
    "text.parse_math": False,
}

_WIDTH, _HEIGHT = 3.6, 3.0
_KEY_HEIGHT, _LABEL_BELOW, _LABEL_LEFT = 0.045, 0.088, 0.165
"""As shares of the figure's height or width. The labels' are counted from the axes."""


def new_figure(title: str, right: float = 0.96) -> tuple[Figure, Axes]:
    """Margins are fixed, because fitting them takes Matplotlib longer than the drawing does."""
    figure = Figure(figsize=(_WIDTH, _HEIGHT))
    figure.subplots_adjust(left=0.21, right=right, bottom=0.15, top=0.9)
    axes = figure.subplots()
    axes.set_title(title, y=1.02)
    return figure, axes


def plain_number(value: float, _position: object = None) -> str:
    return f"{abs(value):,.0f}" if abs(value) >= 100 else f"{abs(value):g}"


def whole_numbers() -> MaxNLocator:
    """Ticks for ages or years."""
    return MaxNLocator(6, integer=True, steps=[1, 2, 5, 10])


def draw_input(axes: Axes, x: Any, y: Any, colour: str, label: str) -> None:
    """A single point has no line, so it is a dash."""
    axes.plot(x, y, "-" if len(x) > 1 else "_", color=colour, linewidth=1, markersize=14, label=label)


def add_key(figure: Figure, with_band: bool = True) -> None:
    """What dots, lines and bands mean, below the axes. A legend would be laid out anew for each file."""
    key: dict[str, dict[str, Any]] = {
        "Observed": {"marker": "o", "markersize": 2.5, "markevery": [1], "linestyle": ""},
        "Input": {"linewidth": 1},
    }
    if with_band:
        key["95% by chance"] = {"linewidth": 5, "alpha": 0.2, "solid_capstyle": "butt"}
    figure.subplots_adjust(bottom=0.21)
    for (label, look), left in zip(key.items(), (0.14, 0.39, 0.57) if with_band else (0.31, 0.56), strict=True):
        figure.add_artist(Line2D([left, left + 0.016, left + 0.032], [_KEY_HEIGHT] * 3, color=GREY, **look))
        figure.text(left + 0.054, _KEY_HEIGHT, label, size=STYLE["legend.fontsize"], va="center_baseline")


def fix_layout(axes: Axes) -> None:
    """Fix a finished figure's ticks and the places of its axes' labels, which each file would otherwise work out."""
    for axis in (axes.xaxis, axes.yaxis):
        (low, high), ticks = axis.get_view_interval(), axis.get_majorticklocs()
        slack = 1e-9 * (high - low)
        axis.set_major_locator(FixedLocator([tick for tick in ticks if low - slack <= tick <= high + slack]))
    box = axes.get_position()
    axes.xaxis.set_label_coords(0.5, -_LABEL_BELOW / box.height)
    axes.yaxis.set_label_coords(-_LABEL_LEFT / box.width, 0.5)
