"""A map of the parishes, and of the moves between them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from valipop_core.config.settings import FidelitySettings
from valipop_core.geography.earth import along_the_ground, points_at
from valipop_core.geography.parishes import Parishes
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import day_number
from valipop_core.population.batches import present_on
from valipop_core.population.columns import People
from valipop_core.population.residences import Residences
from valipop_core.report.fonts import can_draw
from valipop_core.report.style import BLUE, ORANGE, new_figure, whole_numbers

_MOST_MOVES, _MOST_NAMES, _LONGEST_NAME = 600, 8, 20
_INK, _LARGEST_DOT = 1200, 120
"""The area of all the dots together, and of one, in square points."""
_MOST_SHAPES = 1000
"""More dots than this are stored as a picture, which keeps the files small."""


def parish_map(people: People, residences: Residences, parishes: Parishes, settings: FidelitySettings) -> Figure:
    """A dot's area shows a parish's people at tE. The lines are a sample of the moves from t0 on."""
    places, inhabitants = _flattened(parishes), _inhabitants(people, residences, len(parishes), day_number(settings.tE))
    pairs, moves = _sample_of_moves(residences, day_number(settings.t0))
    figure, axes = new_figure("Parishes and moves")
    widths = 2 * np.sqrt(moves / max(moves.max(initial=0), 30))
    axes.add_collection(LineCollection(list(places[pairs]), linewidths=widths, color=ORANGE, alpha=0.35, zorder=1))
    areas = inhabitants * min(_INK / max(inhabitants.sum(), 1), _LARGEST_DOT / inhabitants.max(initial=1))
    x, y = places.T
    axes.scatter(x, y, s=areas, color=BLUE, linewidths=0, zorder=2, rasterized=len(parishes) > _MOST_SHAPES)
    reach = _frame(axes, places[parishes.size > 0])
    _name_the_largest(axes, parishes, places, inhabitants, reach)
    return figure


def _flattened(parishes: Parishes) -> Array:
    """Kilometres east and north of their middle. Distances and bearings from there are true, anywhere on Earth."""
    x, y, z = parishes.size @ parishes.points
    latitude, longitude = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    middle, east, north = points_at(np.array([latitude, 0, latitude + 90]), longitude + np.array([0, 90, 0]))
    bearings = np.arctan2(parishes.points @ east, parishes.points @ north)
    kilometres = along_the_ground(np.linalg.norm(parishes.points - middle, axis=1))
    return np.column_stack([kilometres * np.sin(bearings), kilometres * np.cos(bearings)])


def _inhabitants(people: People, residences: Residences, parishes: int, end: int) -> Array:
    last_rows = residences.person_id.searchsorted(np.flatnonzero(present_on(people, end)).astype(np.int32), "right") - 1
    return np.bincount(residences.parish[last_rows], minlength=parishes)


def _sample_of_moves(residences: Residences, start: int) -> tuple[Array, Array]:
    """Pairs of parishes, and the sample's moves between each pair, in either direction."""
    person, day, parish = residences
    before = np.flatnonzero((person[1:] == person[:-1]) & (day[1:] >= start))
    before = before[:: len(before) // _MOST_MOVES + 1]
    return np.unique(np.sort(np.column_stack([parish[before], parish[before + 1]])), axis=0, return_counts=True)


def _frame(axes: Axes, places: Array) -> float:
    """One scale for both axes. Gives half the width, in kilometres."""
    box = axes.get_window_extent()
    shape, middle = np.array([1, box.height / box.width]), (places.min(axis=0) + places.max(axis=0)) / 2
    reach = max(0.58 * (np.ptp(places, axis=0) / shape).max(), 2)
    across, up = np.column_stack([middle - reach * shape, middle + reach * shape])
    axes.set(xlim=across, ylim=up, xlabel="Kilometres east", ylabel="Kilometres north")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(whole_numbers())
    return float(reach)


def _name_the_largest(axes: Axes, parishes: Parishes, places: Array, inhabitants: Array, reach: float) -> None:
    """Each gets a black point. A name that would cover an earlier one is left out."""
    named: list[int] = []
    backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
    for parish in np.argsort(-inhabitants, kind="stable")[: min(np.count_nonzero(inhabitants), 10 * _MOST_NAMES)]:
        name = parishes.names[parish]
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
        is_clear = (np.abs(places[named] - places[parish]) > reach * np.array([0.7, 0.12])).any(axis=1).all()
        if is_clear and can_draw(name) and len(named) < _MOST_NAMES:
            named.append(parish)
            side = "left" if places[parish, 0] < np.mean(axes.get_xlim()) else "right"
            axes.annotate(name, places[parish], (0, 4), textcoords="offset points", size=6, ha=side, bbox=backing)
    axes.plot(*places[named].T, "o", color="black", markersize=1.5, zorder=4)
