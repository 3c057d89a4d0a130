"""The smallest error in an input that the fidelity check catches.

A true run is checked against inputs in which one property is altered, upwards and downwards: the whole of
it, one row of one file, or one whole file. The row and the file are those with the most events. An error
counts as caught if that property fails in both directions, in every seed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from verification import argument_parser, load, true_run

from valipop_core.config.settings import Settings
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.properties import MIGRATION, Property
from valipop_core.inputs.tables import Table
from valipop_core.validation.fidelity.comparisons import compare
from valipop_core.validation.fidelity.definitions import checked_properties, tally
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import Fidelity, check_fidelity

PERCENTS = (2, 3, 4, 5, 7, 10, 15, 20, 30, 50)


def altered(table: Table, factor: float, row: str | None) -> Table:
    """In a table of shares, the likeliest column of each row takes up what the others gain or lose."""
    rows = np.flatnonzero([row in (None, label) for label in table.rows])
    values = table.values.copy()
    values[rows] = np.minimum(values[rows] * factor, 1)
    if table.prop.shares:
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
        return Fidelity(tallies, compared).outcomes[prop.folder] == "fail"

    return smallest(lambda error: all(fails(history, 1 + sign * error) for history in runs for sign in (1, -1)))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000])
    parser.add_argument("--seeds", type=int, default=3, help="seeds count up from 1")
    arguments = parser.parse_args()
    settings, rates = load(arguments)
    for size in arguments.sizes:
        seeds = range(1, arguments.seeds + 1)
        histories = [History(true_run(settings, seed, t0_pop_size=size)) for seed in seeds]
        true = [check_fidelity(history, rates, settings) for history in histories]
        runs = dict(zip(histories, true, strict=True))
        print(f"t0_pop_size {size:,}; against the true inputs: {', '.join(check.verdict for check in true)}")
        for prop in checked_properties(rates):
            found = places(true[0].tallies, prop).items()
            results = (f"{name} {measure(settings, rates, runs, prop, place)}" for name, place in found)
            print(f"  {prop.folder:28} {', '.join(results)}", flush=True)


if __name__ == "__main__":
    main()
