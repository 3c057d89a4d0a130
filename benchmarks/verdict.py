"""How far the verdict and the score can be trusted, by true runs in memory. Seeds count up from 1."""

import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from common import Commands, stages_of, with_config
from scipy import stats

from tests.support.calendars import REAL_WEDDINGS, REAL_WEEKDAYS, write_crises, write_season
from valipop_core.config.settings import Settings
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.properties import (
    CRISES,
    MIGRATION,
    MOVE_DISTANCE,
    ORDERED_BIRTH,
    SEASONS,
    WEDDING_WEEKDAY,
    Property,
)
from valipop_core.inputs.tables import Table, greatest_birthing_age
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.fidelity.comparisons import FALSE_ALARM_RATE, compare
from valipop_core.validation.fidelity.definitions import checked_properties, tally
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import Fidelity, check_fidelity
from valipop_core.validation.gee import fit_table
from valipop_core.validation.score import SCORED_TABLES, score_summary

PERCENTS = (2, 3, 4, 5, 7, 10, 15, 20, 30, 50)


def altered(table: Table, factor: float, row: str | None) -> Table:
    """In a table of shares, the likeliest column of each row takes up what the others gain or lose.

    The shares of distances lie in one column, so there the likeliest row does.
    """
    rows = np.flatnonzero([row in (None, label) for label in table.rows])
    values = table.values.copy()
    values[rows] = np.minimum(values[rows] * factor, 1)
    if table.prop is MOVE_DISTANCE:
        likeliest = table.values.argmax()
        values[likeliest] = 0
        values[likeliest] = max(1 - values.sum(), 0)
        values /= values.sum()
    elif table.prop.shares:
        likeliest = table.values[rows].argmax(axis=1)
        values[rows, likeliest] = 0
        values[rows, likeliest] = np.maximum(table.values[rows].sum(axis=1) - values[rows].sum(axis=1), 0)
        values /= np.maximum(values.sum(axis=1, keepdims=True), 1)
    return replace(table, values=values)


def places(tallies: pd.DataFrame, prop: Property) -> dict[str, tuple[str | None, str | None]]:
    own = tallies[(tallies["property"] == prop.folder) & tallies["in_total"]]
    by_row = own.groupby(["file", "row"], as_index=False)[["expected"]].sum().sort_values("expected").iloc[-1]
    found: dict[str, tuple[str | None, str | None]] = {"whole": (None, None)}
    if prop is not MIGRATION and own["row"].nunique() > 1:
        found["one row"] = by_row["file"], by_row["row"]
    if own["file"].nunique() > 1:
        found["one period"] = str(own.groupby("file")["expected"].sum().idxmax()), None
    return found


def smallest(caught: Callable[[float], bool]) -> str:
    """By bisection, since a larger error is never harder to catch."""
    low, high = 0, len(PERCENTS)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if caught(PERCENTS[middle] / 100) else (middle + 1, high)
    return f"{PERCENTS[low]}%" if low < len(PERCENTS) else f"over {PERCENTS[-1]}%"


def measure(
    settings: Settings,
    rates: Rates,
    runs: dict[History, Fidelity],
    prop: Property,
    place: tuple[str | None, str | None],
) -> str:
    file, row = place

    def fails(history: History, factor: float) -> bool:
        tables = [altered(table, factor, row) if file in (None, table.file) else table for table in rates[prop].tables]
        other, true = rates | {prop: Schedule(rates[prop].starts, tables)}, runs[history].tallies
        # Counting the unaltered properties again would only take longer.
        tallies = pd.concat([true[true["property"] != prop.folder], tally(history, other, settings, [prop])])
        compared = compare(tallies.reset_index(drop=True), list(runs[history].outcomes), settings.fidelity_tolerance)
        return Fidelity(tallies, compared, settings).outcomes[prop.folder] == "fail"

    return smallest(lambda error: all(fails(history, 1 + sign * error) for history in runs for sign in (1, -1)))


def power(config: Path, overrides: list[str], sizes: list[int], seeds: int) -> None:
    """The smallest error in an input that the fidelity check catches.

    A true run is checked against inputs in which one property is altered, upwards and downwards: the whole of
    it, one row of one file, or one whole file. The row and the file are those with the most events. An error
    counts as caught if that property fails in both directions, in every seed.
    """
    inputs = stages_of(config, overrides)
    settings, rates = inputs.settings, inputs.rates()
    for size in sizes:
        made = (stages_of(config, overrides, seed=seed, t0_pop_size=size) for seed in range(1, seeds + 1))
        runs = {History(stages.population, stages.parishes): stages.fidelity for stages in made}
        true = list(runs.values())
        print(f"t0_pop_size {size:,}; against the true inputs: {', '.join(check.verdict for check in true)}")
        checked = checked_properties(next(iter(runs)), rates)
        for prop in (prop for prop in checked if prop not in (*SEASONS, CRISES)):
            found = places(true[0].tallies, prop).items()
            results = (f"{name} {measure(settings, rates, runs, prop, place)}" for name, place in found)
            print(f"  {prop.folder:28} {', '.join(results)}", flush=True)


def false_alarms(config: Path, overrides: list[str], seeds: int, factors: list[float]) -> None:
    """How often the fidelity check fails a true run, with both recovery factors at each of the given values."""
    for factor in factors:
        verdicts: Counter[str] = Counter()
        totals = []
        for seed in range(1, seeds + 1):
            recovery = {"recovery_factor": factor, "proportional_recovery_factor": factor}
            fidelity = stages_of(config, overrides, seed=seed, **recovery).fidelity
            verdicts[fidelity.verdict] += 1
            for finding in fidelity.summary()["worst"]:
                print(f"  seed {seed}: {finding}", flush=True)
            compared = fidelity.comparisons
            totals.append(compared.loc[compared["level"] == "total", ["observed", "expected", "deviation"]])
        p = stats.binom.sf(verdicts["fail"] - 1, seeds, FALSE_ALARM_RATE)
        print(f"Recovery factors {factor:g}: {dict(verdicts)}. At a true 1%, this many fails or more has p = {p:.2f}.")
        # A bias or a spread too small for any one run to show stands out over all of them.
        for name, (observed, expected, deviation) in zip(
            fidelity.outcomes, np.transpose(totals, (1, 2, 0)), strict=True
        ):
            ratio, spread = observed.sum() / expected.sum(), np.std((observed - expected) / deviation)
            print(f"  {name:28} observed / expected {ratio:.4f}, spread / chance {spread:.2f}", flush=True)


def calendar(config: Path, overrides: list[str], size: int, year: int) -> None:
    """A run in which all four seasons are as steep as real weddings', and death is thrice as likely for three months.

    The year before the crisis and the two after it are listed as crises of `times` 1, so that the verdict counts them.
    """
    with TemporaryDirectory() as folder:
        inputs = shutil.copytree(stages_of(config, overrides).settings.var_data_files, Path(folder, "inputs"))
        for prop in SEASONS:
            shutil.rmtree(inputs / prop.folder, ignore_errors=True)
            write_season(inputs, prop, REAL_WEEKDAYS if prop is WEDDING_WEEKDAY else REAL_WEDDINGS)
        after = (f"{year + later}-10-01,{year + later + 1}-09-30,1" for later in (0, 1))
        write_crises(
            inputs, "start,end,times", f"{year - 1}-07-01,{year}-06-30,1", f"{year}-07-01,{year}-09-30,3", *after
        )
        stages = stages_of(config, overrides, var_data_files=inputs, t0_pop_size=size, seed=1)
    cells = stages.fidelity.comparisons.query("level == 'cell'")
    for prop in SEASONS:
        own = cells[cells["property"] == prop.folder]
        errors = (own["observed"] - own["expected"]).abs()
        share, deviations = ((errors / own["expected"] ** power).max() for power in (1, 0.5))
        worst = f"{share:.1%}, or {deviations:.1f} Poisson deviations"
        print(f"{prop.folder}: {own['observed'].sum():,.0f} events; no row is off by more than {worst}")
    for row in cells[cells["property"] == CRISES.folder].itertuples():
        print(f"Deaths from {row.row}: {row.observed:,.0f}, with {row.expected:,.0f} due")
    untold = {prop: schedule for prop, schedule in stages.rates().items() if prop is not CRISES}
    other = check_fidelity(History(stages.population, stages.parishes), untold, stages.settings, stages.structure)
    print(f"Verdict: {stages.fidelity.verdict}; if it is not told of the crisis: {other.verdict}")


def flawless(rows: pd.DataFrame, seed: int) -> pd.DataFrame:
    expected = rows[rows["Source"] == "STAT"]
    return pd.concat(
        [expected, expected.assign(Source="SIM", freq=np.random.default_rng(seed).poisson(expected["freq"]))]
    )


def same_cells(rows: pd.DataFrame, _seed: int) -> pd.DataFrame:
    return rows.merge(rows[(rows["Source"] == "STAT") & (rows["freq"] >= 5)].drop(columns=["Source", "freq"]))


def score_by_chance(config: Path, overrides: list[str], seeds: int) -> None:
    """The points that a flawless simulator would earn, beside those of true runs.

    The score drops cells of 0.5 or less, so a rare cell is missing from STAT yet present in SIM whenever it has
    an event. "Flawless" draws SIM from STAT by Poisson chance. "Same cells" keeps the true run's SIM, but only in
    cells that expect at least 5.
    """
    for seed in range(1, seeds + 1):
        stages = stages_of(config, overrides, seed=seed)
        settings, rates = stages.settings, stages.rates()
        years, oldest = settings.validation_years, greatest_birthing_age(rates[ORDERED_BIRTH].tables)
        tables = contingency_tables(stages.population, rates, settings, stages.parishes)
        for name, change in (("true run", lambda rows, _: rows), ("flawless", flawless), ("same cells", same_cells)):
            changed = {table: change(tables[table].to_pandas(), seed) for table in SCORED_TABLES}
            score = score_summary([fit_table(rows, table, "builtin", years, oldest) for table, rows in changed.items()])
            print(f"Seed {seed}, {name:10}: score {score['valipop_score']}, points {score['points']}", flush=True)


if __name__ == "__main__":
    commands = Commands(__doc__)
    with_config(commands.add(power, sizes=[10_000, 100_000], seeds=3))
    with_config(commands.add(false_alarms, seeds=100, factors=[1.0, 0.0]))
    with_config(commands.add(score_by_chance, seeds=5))
    with_config(commands.add(calendar, size=100_000, year=1875))
    commands.run()
