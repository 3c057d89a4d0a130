"""Living kin in the female line beside the matrix model of kinship, after a burn-in on Sweden's rates of 1900."""

import shutil
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from valipop_core import example_inputs, simulate
from valipop_core.numerics.arrays import NOBODY
from valipop_core.numerics.dates import DAYS_PER_YEAR, new_year
from valipop_core.population.columns import People
from valipop_core.population.kin import count_kin

AGES, YEARS = (15, 30, 45, 65), range(1860, 1900)
GIRLS = 1 / 2.04
"""The model's share of births."""
KINDS = {
    "mother": "parents",
    "grandmother": "grandparents",
    "daughters": "children",
    "sisters": "siblings",
    "aunts": "aunts_uncles",
    "cousins": "cousins",
}
BATCHES = 8


def write_inputs(rates: pd.DataFrame, inputs: Path) -> Path:
    """The example without migration, with these women's survival for both sexes and their fertility."""
    shutil.copytree(example_inputs(), inputs, ignore=shutil.ignore_patterns("rate"))
    deaths = "YEAR\t1900\nDATA\n" + "".join(
        f"{age}{'+' * (age == 100)}\t{1 - p:.6f}\n" for age, p in rates["px"].items()
    )
    births = "".join(f"{age}\t{rate}\n" for age, rate in rates["asfr"].loc[:54].items())
    for folder, text in {
        "death/females/lifetable": deaths,
        "death/males/lifetable": deaths,
        "birth/ordered_birth": f"YEAR\t1900\nLABELS\t0+\nDATA\n{births}55+\t0\n",
        "birth/ratio_birth": f"DATA\n1900\t{1 - GIRLS}\n",
    }.items():
        shutil.rmtree(inputs / folder)
        (inputs / folder).mkdir()
        (inputs / folder / "all.txt").write_text(text)
    return inputs


def observed(people: People) -> pd.DataFrame:
    """The mean kin of the women within half a year of each exact age, on each 1 January."""
    means = {}
    for year in YEARS:
        women = people.present_on(new_year(year)) & ~people.male
        ages = np.rint((new_year(year) - people.birth_date) / DAYS_PER_YEAR)
        ids = np.flatnonzero(women & np.isin(ages, AGES)).astype(np.int32)
        counts = pd.DataFrame(count_kin([people.mother_id], ids, women))
        means[year] = counts.groupby(ages[ids].astype(int)).mean()
    return pd.concat(means, names=["year", "age"])


def by_integrals(rates: pd.DataFrame, on_birthdays: bool) -> pd.DataFrame:
    """Goodman, Keyfitz and Pullum's integrals, by tenths of a year.

    With `on_birthdays`, a mother's age at a birth is rounded down, as in the matrix model.
    """
    step = 0.1
    ages = np.arange(step / 2, 100, step)
    grid, logs = np.arange(101), np.append(0, np.log(rates["px"].to_numpy()[:100]).cumsum())

    def alive(age: np.ndarray) -> np.ndarray:
        return np.exp(np.interp(age, grid, logs, right=-np.inf))

    girls = rates["asfr"].to_numpy()[ages.astype(int)] * GIRLS * step
    ages, girls = ages[girls > 0], girls[girls > 0]
    growths = np.linspace(0, 0.03, 301)
    growth = np.interp(-1, -np.exp(-np.outer(growths, ages)) @ (alive(ages) * girls), growths)
    mothers = np.exp(-growth * ages) * alive(ages) * girls

    theirs = np.floor(ages) if on_birthdays else ages

    def mother(age: np.ndarray | float) -> np.ndarray:
        return alive(np.add.outer(age, theirs)) / alive(theirs) @ mothers

    direct = {
        age: {
            "mother": mother(age),
            "grandmother": mother(age + theirs) @ mothers,
            "daughters": (girls * alive(age - ages))[ages < age].sum(),
        }
        for age in AGES
    }
    return pd.DataFrame(direct).T


def spread_of_fertility(people: People) -> float:
    """Pairs of sisters, against what women of equal fertility would have: E[n(n - 1)] / E[n]² at the age of 50."""
    daughters = np.bincount(people.mother_id[(people.mother_id != NOBODY) & ~people.male], minlength=len(people))
    fiftieth = people.birth_date + 50 * DAYS_PER_YEAR
    n = daughters[~people.male & (fiftieth < np.minimum(people.exit, new_year(1900))) & (fiftieth > new_year(1800))]
    return float((n * (n - 1)).mean() / n.mean() ** 2)


def compare(folder: Path, size: int) -> None:
    rates = pd.read_csv(folder / "sweden_female_rates_1900_2018.csv").query("year == 1900").set_index("age")
    model = pd.read_csv(folder / "sweden_expected_kin.csv").query("model == 'stable' and year == 1900")
    dates = {"tS": "1600-01-01", "t0": "1860-01-01", "tE": "1900-01-01"}
    with TemporaryDirectory() as scratch:
        inputs = write_inputs(rates, Path(scratch, "inputs"))
        run: Any = simulate(
            inputs, **dates, t0_pop_size=size, set_up_br=0.028, set_up_dr=0.0162, separation_model="yearly", seed=1
        )
    people, exact, rounded = run.stages.population.people, by_integrals(rates, False), by_integrals(rates, True)
    yearly = observed(people).reset_index()
    # Sisters share their kin, so chance is judged from the spread between runs of five years.
    batches = yearly.groupby(["age", yearly["year"] * BATCHES // len(YEARS)]).mean().drop(columns="year").groupby("age")
    print(f"Verdict {run.summary['verdict']}; {people.present_on(new_year(1900)).sum():,} alive in 1900")
    print("kin          age    ours  ± 2 s.e.  matrix     gap  integrals     gap     rounded     gap")
    for name, kind in KINDS.items():
        for age in AGES:
            ours, theirs = batches[kind].mean()[age], model.set_index("ego_age")[name][age]
            references = [theirs, *(own[name][age] for own in (exact, rounded) if name in own)]
            gaps = "    ".join(f"{due:8.4f} {f'{ours / due - 1:+.1%}' if due > 0.001 else '':>7}" for due in references)
            print(f"{name:12} {age:3} {ours:7.4f} {2 * batches[kind].sem()[age]:9.4f}{gaps}")
    print(f"Pairs of sisters against equal fertility: {spread_of_fertility(people):.3f}")


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="has sweden_female_rates_1900_2018.csv and sweden_expected_kin.csv")
    parser.add_argument("size", type=int, nargs="?", default=100_000)
    compare(**vars(parser.parse_args()))
