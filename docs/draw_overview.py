"""Draws overview.png, the README's picture: `python docs/draw_overview.py TWIN_RUN TRANSCRIPT`."""

import sys
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from valipop_core import open_run
from valipop_core.cli.compare import parishes_in
from valipop_core.interface.run import Run
from valipop_core.report.style import BLUE, GREY, ORANGE, STYLE
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism.census import figures_in
from valipop_core.validation.realism.marks import PER_CENT

GROUPS: dict[str, dict[Any, str]] = {
    "sex": {"M": "Men", "F": "Women"},
    "moved": {False: "Never left the parish", True: "Moved"},
    "name_frequency": {"1": "Alone with their name", "100+": "With a common name"},
}


def draw_marks(axes: Axes, run: Run, transcript: Path) -> None:
    parishes = parishes_in(run)
    real = figures_in(read_transcript(transcript, parishes.names).people, parishes)
    shares = pd.DataFrame({"real": real, "twin": figures_in(run.census(1851), parishes)}, dtype=float)
    shares = shares[[mark.unit is PER_CENT for mark in shares.index]].dropna()
    axes.axline((0, 0), slope=1, color=GREY, linewidth=0.8, zorder=1)
    axes.scatter(shares["real"], shares["twin"], color=BLUE, s=16)
    title = f"{len(shares)} marks of one census"
    axes.set(title=title, xlabel="A Cornish district in 1851, %", ylabel="Its twin, %")


def linked_exactly(run: Run) -> pd.DataFrame:
    """Those in two censuses with one forename, surname and sex, and years of birth within two, if nobody else fits."""
    earlier, later = (
        run.mentions.query(f"record_type == 'census_{year}'").dropna(subset=["forename", "surname"])
        for year in (1851, 1861)
    )
    pairs = earlier.merge(later, on=["forename", "surname", "sex"]).query("abs(birth_year_x - birth_year_y) <= 2")
    pairs = pairs[["record_id_x", "record_id_y"]]
    return pairs[~pairs.apply(pd.Series.duplicated, keep=False).any(axis=1)]


def draw_recall(axes: Axes, run: Run) -> None:
    pairs = linked_exactly(run)
    for by, labels in GROUPS.items():
        recall = run.score("census_1851_1861", pairs, by=by)["recall"]
        axes.barh(list(labels.values()), [100 * recall[group] for group in labels], color=[BLUE, ORANGE])
    axes.invert_yaxis()
    axes.set(title="Whom an exact linker finds", xlabel="True links from 1851 to 1861 found, %")


if __name__ == "__main__":
    twin = open_run(sys.argv[1])
    with matplotlib.rc_context(STYLE | {"font.size": 9, "axes.titlesize": 10}):
        figure = Figure(figsize=(8.4, 2.9), layout="constrained")
        left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.06})
        draw_marks(left, twin, Path(sys.argv[2]))
        draw_recall(right, twin)
        figure.savefig(Path(__file__).with_name("overview.png"), dpi=150)
