"""One look for all figures. Each is a journal's single column wide, which also suits a phone."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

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
    "svg.hashsalt": "valipop",
    "text.parse_math": False,
}

_WIDTH, _HEIGHT = 3.6, 3.0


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


def add_key(figure: Figure, with_band: bool = True) -> None:
    """What dots, lines and bands mean, below the axes."""
    key: dict[str, Artist] = {
        "Observed": Line2D([], [], color=GREY, marker="o", markersize=2.5, linestyle=""),
        "Input": Line2D([], [], color=GREY, linewidth=1),
    }
    if with_band:
        key["95% by chance"] = Patch(color=GREY, alpha=0.2, linewidth=0)
    figure.subplots_adjust(bottom=0.21)
    figure.legend(key.values(), key.keys(), loc="lower center", ncols=len(key), handlelength=1.2)
