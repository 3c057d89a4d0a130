"""Draws overview.png, the README's picture, from the example: `python docs/draw_overview.py`."""

from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from valipop_core import example_inputs, simulate
from valipop_core.report.style import BLUE, GREY, ORANGE, STYLE

COLOURS = {"M": BLUE, "F": ORANGE}
PYRAMID_YEARS = (1870, 1970)
AGE_EDGES = np.arange(0, 105, 5)


def years(dates: pd.Series) -> pd.Series:
    return dates.dt.year + (dates.dt.day_of_year - 1) / 365.25


def draw_pyramids(axes: Axes, people: pd.DataFrame) -> None:
    """The earlier year in outline, and the later one filled."""
    for year, filled in zip(PYRAMID_YEARS, (False, True), strict=True):
        living = people[people.resident & (years(people.entrance_date) <= year) & ~(years(people.exit_date) <= year)]
        for sex, side in (("M", -1), ("F", 1)):
            counts, _ = np.histogram(year - years(living.birth_date[living.sex == sex]), AGE_EDGES)
            colour, alpha = (COLOURS[sex], 0.45) if filled else ("black", 1)
            shares = side * 100 * counts / len(living)
            axes.stairs(shares, AGE_EDGES, orientation="horizontal", fill=filled, color=colour, alpha=alpha)
    axes.xaxis.set_major_formatter(lambda share, _: f"{abs(share):g}")
    axes.set(title="A population", xlabel="Men and women, % of everyone", ylabel="Age")
    axes.annotate(str(PYRAMID_YEARS[0]), (4.9, 21))
    axes.annotate(str(PYRAMID_YEARS[1]), (2.6, 74), color=ORANGE)


def choose_family(people: pd.DataFrame, partnerships: pd.DataFrame) -> pd.DataFrame:
    """A couple of the 1870s with three children and five grandchildren: five of each sex, and no emigrant."""
    for couple in partnerships[partnerships.marriage_date.dt.year.between(1870, 1879)].to_dict("records"):
        parents = people.loc[[couple["male_id"], couple["female_id"]]]
        children = people[people.partnership_id == couple["id"]].sort_values("birth_date")
        members = [parents.assign(parent=None, generation=0)]
        for child in children.id:
            theirs = people[(people.mother_id == child) | (people.father_id == child)].sort_values("birth_date")
            members += [children.loc[[child]].assign(parent=couple["female_id"], generation=1)]
            members += [theirs.assign(parent=child, generation=2)]
        family = pd.concat(members)
        if len(children) == 3 and list(family.sex.value_counts()) == [5, 5] and family.emigration_date.isna().all():
            return family
    raise LookupError("The example has no such family.")


def draw_family(axes: Axes, family: pd.DataFrame, end: int) -> None:
    """A line for each life, which starts from its parent's line."""
    rows = {person: row for row, person in enumerate(family.id)}
    lives = family.assign(born=years(family.birth_date), died=years(family.death_date).fillna(end))
    for life in lives.to_dict("records"):
        row, colour = rows[life["id"]], COLOURS[life["sex"]]
        axes.plot([life["born"], life["died"]], [row, row], color=colour, linewidth=3, marker="s", markersize=2)
        if life["generation"]:
            axes.plot([life["born"]] * 2, [rows[life["parent"]], row], color=GREY, linewidth=0.6, zorder=1)
    axes.set_yticks(range(len(family)), family.forename.astype(str) + " " + family.surname.astype(str))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.invert_yaxis()
    axes.set(title="Three generations of one of its families", xlabel="Year", xlim=(None, end))


if __name__ == "__main__":
    run = simulate(example_inputs(), seed=1)
    with matplotlib.rc_context(STYLE | {"font.size": 9, "axes.titlesize": 10}):
        figure = Figure(figsize=(8.4, 2.9), layout="constrained")
        left, right = figure.subplots(1, 2, width_ratios=(2, 3), gridspec_kw={"wspace": 0.06})
        draw_pyramids(left, run.people)
        draw_family(right, choose_family(run.people, run.partnerships), int(run.summary["settings"]["tE"][:4]))
        figure.savefig(Path(__file__).with_name("overview.png"), dpi=150)
