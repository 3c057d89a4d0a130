"""Every country in a folder of the UN's tables, run from 1950 to 2020 beside the UN's own population of 2020.

Usage: python benchmarks/countries.py WPP_FOLDER [--size N] [--picture FILE] [--no-migration] [COUNTRY ...]

Each starts with the number of people that gives it about N at its largest. Nothing is edited after the import.
"""

import shutil
import time
from argparse import ArgumentParser
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from valipop_core import example_inputs, simulate
from valipop_core.cli import import_
from valipop_core.config.reading import read_settings
from valipop_core.importers.growth import projected_growth
from valipop_core.importers.spans import Years
from valipop_core.numerics.arrays import NEVER
from valipop_core.numerics.dates import age_on, new_year
from valipop_core.paths import EXAMPLE_CONFIG
from valipop_core.population.columns import Population
from valipop_core.report.style import BLUE, GREY, ORANGE, STYLE
from valipop_core.report.wording import verdict_lines

FIRST, LAST = 1950, 2020
LINE = "{country:25} {founders:8,} {total:+7.2f} {closed:+8.1f} {age_share:9.2f} {parted:7.1f}  {verdict:8}{cpu:4.0f}"
EXAMPLE_KEYS = ("min_gestation_period", "min_birth_spacing", "separation_model", "seed")


def imported(source: Path, country: str, inputs: Path, migration: bool = True) -> Path:
    shutil.copytree(example_inputs(), inputs)
    import_.add_arguments(parser := ArgumentParser())
    words = ["wpp", str(source), "--country", country, "--into", str(inputs), *["--no-migration"] * (not migration)]
    with redirect_stdout(StringIO()):
        import_.execute(parser.parse_args(words))
    return inputs


def keys_for(founders: int) -> dict[str, Any]:
    """Those of the command that the import prints, on the example's config."""
    example = read_settings(EXAMPLE_CONFIG)
    dates = {"tS": f"{FIRST}-01-01", "t0": f"{FIRST}-01-01", "tE": f"{LAST}-01-01"}
    keys = {"initial_population": "structure", "t0_pop_size": founders, "output_tables": False}
    return {key: getattr(example, key) for key in EXAMPLE_KEYS} | dates | keys


def parted_share(population: Population) -> float:
    """Of the emigrants, those who leave a partner behind."""
    return float(population.parted_by_emigration.sum() / max((population.people.emigration_date != NEVER).sum(), 1))


def compare(source: Path, country: str, size: int, migration: bool) -> dict[str, Any]:
    tables = pd.concat(pd.read_csv(source / f"pop{sex}.txt", sep="\t") for sex in "FM")
    un = tables[tables["name"] == country].groupby("age", sort=False)[[str(FIRST), str(LAST)]].sum()
    start, end = un.sum()
    with TemporaryDirectory() as scratch:
        closed = imported(source, country, Path(scratch, "closed"), migration=False)
        inputs = imported(source, country, Path(scratch, "open")) if migration else closed
        founders = round(size / projected_growth(inputs, Years(FIRST, LAST - 1)).max())
        without = projected_growth(closed, Years(FIRST, LAST - 1))[-1] * start / end
        began = time.process_time()
        run: Any = simulate(inputs, **keys_for(founders))
    people = run.stages.population.people
    ages = age_on(people.birth_date[people.present_on(new_year(LAST))], new_year(LAST) - 1)
    gaps = np.bincount(np.minimum(ages // 5, len(un) - 1), minlength=len(un)) / len(ages) - un[str(LAST)] / end
    row = {
        "country": country,
        "founders": founders,
        "total": 100 * (len(ages) / founders * start / end - 1),
        "closed": 100 * (without - 1),
        "age_share": 100 * gaps.abs().max(),
        "parted": 100 * parted_share(run.stages.population),
        "verdict": run.summary["verdict"],
        "cpu": time.process_time() - began,
    }
    print(LINE.format(**row), flush=True)
    if row["verdict"] != "pass":
        print(*verdict_lines(row["verdict"], run.summary["fidelity"]), sep="\n")
    return row


def draw(results: pd.DataFrame, path: Path) -> None:
    results = results.sort_values("closed")
    with mpl.rc_context(STYLE | {"svg.fonttype": "none"}):
        figure = Figure(figsize=(7, 5.2), layout="constrained")
        totals, close_up, shares = figure.subplots(1, 3, sharey=True, width_ratios=[2, 1, 1])
        totals.plot(results["closed"], results["country"], "o", color=ORANGE, markersize=4, label="With no migration")
        totals.plot(results["total"], results["country"], "o", color=BLUE, markersize=4, label="The run")
        totals.set(title=f"Total in {LAST}", xlabel="Per cent above the UN's", ylim=(-1, len(results)))
        totals.legend(loc="lower right", frameon=True, framealpha=1)
        close_up.plot(results["total"], results["country"], "o", color=BLUE, markersize=4)
        close_up.set(title="The run, close up", xlabel="Per cent above the UN's", xlim=(-4, 4))
        shares.plot(results["age_share"], results["country"], "o", color=BLUE, markersize=4)
        shares.set(title="Furthest age share", xlabel="Points from the UN's", xlim=(0, 0.5))
        for axes in (totals, close_up, shares):
            axes.axvline(0, color=GREY, linewidth=0.6)
            axes.grid(axis="y", color="#e5e5e5", linewidth=0.5)
            axes.tick_params(axis="y", length=0)
        figure.savefig(path, dpi=130, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("countries", nargs="*")
    parser.add_argument("--size", type=int, default=400_000)
    parser.add_argument("--picture", type=Path)
    parser.add_argument("--no-migration", action="store_true")
    given = parser.parse_intermixed_args()
    countries = given.countries or list(pd.read_csv(given.source / "tfr.txt", sep="\t")["name"])
    print("Total and closed are in % of the UN's total, and parted in % of the emigrants. Closed is by a projection.")
    print(f"{'country':25} founders   total   closed age share  parted  verdict CPU s")
    results = pd.DataFrame(compare(given.source, name, given.size, not given.no_migration) for name in countries)
    total, closed = results["total"].abs(), results["closed"].abs().median()
    passed = (results["verdict"] == "pass").sum()
    print(f"Totals: median {total.median():.2f}%, worst {total.max():.2f}%. Closed: median {closed:.0f}%")
    print(f"Furthest age share {results['age_share'].max():.2f} points; {passed} of {len(results)} verdicts are pass")
    if given.picture:
        draw(results, given.picture)


if __name__ == "__main__":
    main()
